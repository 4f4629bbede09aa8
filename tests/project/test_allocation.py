"""The order path makes no Python object, not even one that it frees again.

The allocator is wrapped by a few lines of C, since tracemalloc sees only what is still alive.
"""

import ctypes
import socket
import subprocess
import sysconfig

import pytest

from gateway._core import Reader
from tests.support.fix import unframe

COUNTER = """
#include <Python.h>
static PyMemAllocatorEx inner[3];
static long count;
static void *allocate(void *domain, size_t size) {
    PyMemAllocatorEx *real = domain;
    return count++, real->malloc(real->ctx, size);
}
static void *allocate_zeros(void *domain, size_t items, size_t size) {
    PyMemAllocatorEx *real = domain;
    return count++, real->calloc(real->ctx, items, size);
}
static void *resize(void *domain, void *memory, size_t size) {
    PyMemAllocatorEx *real = domain;
    return count++, real->realloc(real->ctx, memory, size);
}
static void release(void *domain, void *memory) {
    PyMemAllocatorEx *real = domain;
    real->free(real->ctx, memory);
}
long allocations_of(PyObject *function, PyObject *argument) {
    for (int domain = PYMEM_DOMAIN_MEM; domain <= PYMEM_DOMAIN_OBJ; domain++) {
        PyMem_GetAllocator(domain, &inner[domain]);
        PyMemAllocatorEx counting = {&inner[domain], allocate, allocate_zeros, resize, release};
        PyMem_SetAllocator(domain, &counting);
    }
    count = 0;
    Py_XDECREF(PyObject_CallOneArg(function, argument));
    for (int domain = PYMEM_DOMAIN_MEM; domain <= PYMEM_DOMAIN_OBJ; domain++)
        PyMem_SetAllocator(domain, &inner[domain]);
    return count;
}
"""
LIMITS = """
[member.A001.limits]
max_position = 1000
max_exposure = 1e12
max_messages_per_second = 100000
max_repeated_orders = 1000
prevent_self_trade = true
"""


@pytest.fixture
def allocations_of(tmp_path):
    library, include = tmp_path / "counter.so", sysconfig.get_path("include")
    command = ["cc", "-shared", "-fPIC", f"-I{include}", "-xc", "-", "-o", library]
    subprocess.run(command, input=COUNTER, text=True, check=True)
    function = ctypes.PyDLL(library).allocations_of
    function.argtypes, function.restype = [ctypes.py_object] * 2, ctypes.c_long
    return function


def test_from_the_read_to_the_write(make_rig, allocations_of):
    assert allocations_of(bytes, 1000) == 1
    rig = make_rig(tables=LIMITS + "[timeouts]\nclock_skew_seconds = 1000000000")
    pump, far_ends = rig.pump(), {}
    pump.direct_until, pump.steady_offset_ns = 2**62, rig.wall_ns
    pairs = {peer: socket.socketpair() for peer in (rig.client, rig.venue)}
    for peer, (near, far_ends[peer]) in pairs.items():
        pump.set_socket(peer.index, near.fileno())
        far_ends[peer].settimeout(10)

    def exchange(sender, literals, receiver):
        reader = Reader(pump)
        reader.session = sender.index
        data = b"".join(sender.encode(literal, rig.wall_ns) for literal in literals)
        reader.get_buffer(0)[: len(data)] = data
        assert allocations_of(reader.buffer_updated, len(data)) == 0
        messages, _ = unframe(far_ends[receiver].recv(2**20))
        assert len(messages) == len(literals)
        return messages

    each, terms = range(10), "55=FIBX|54=1|40=2|60=<NOW>"
    orders = exchange(rig.client, [f"35=D|11=n{n}|{terms}|38=2|44=14990" for n in each], rig.venue)
    fill = "150=F|39=1|32=1|31=14990|14=1|151=1|851=1"
    exchange(rig.venue, [f"35=8|37=V|11={o[11]}|17=E|{fill}" for o in orders], rig.client)
    exchange(rig.client, [f"35=G|11=r{n}|41=n{n}|{terms}|38=2|44=14991" for n in each], rig.venue)
    exchange(rig.client, [f"35=F|11=c{n}|41=r{n}|55=FIBX|54=1" for n in each], rig.venue)
    exchange(rig.client, [f"35=S|117={n}|55=FSAN|132=1.99|134=1" for n in each], rig.venue)
    refusals = exchange(
        rig.client, [f"35=D|11=x{n}|{terms}|38=1|44=16000" for n in each], rig.client
    )
    assert {refusal.reason for refusal in refusals} == {"PRICE_FILTER"}


def test_a_large_read_makes_as_many_objects_for_400_orders_as_for_100(make_rig, allocations_of):
    """Its commit and its writes go through Python, once."""
    rig = make_rig(tables=LIMITS + "[timeouts]\nclock_skew_seconds = 1000000000")
    counts = []
    reader = Reader(pump := rig.pump())
    reader.session, pump.steady_offset_ns = rig.client.index, rig.wall_ns
    for size in (100, 100, 400):
        literals = (f"35=D|11={next(rig.ids)}|55=FSAN|54=1|38=1|40=2|44=2" for _ in range(size))
        data = b"".join(rig.client.encode(literal, rig.wall_ns) for literal in literals)
        reader.get_buffer(0)[: len(data)] = data
        counts.append(allocations_of(reader.buffer_updated, len(data)))
    assert rig.usage()[0] == 600
    assert counts[2] <= counts[1] < 100
