/* libFuzzer around an embedded Python. start.py chooses the function that gets each input. */
#include <Python.h>

#include "base/native.h"

static PyObject *target;

static PyObject *checked(PyObject *result) {
    if (!result) {
        PyErr_Print();
        abort();
    }
    return result;
}

/* For journal.py, since Python has no CRC-32C. */
uint32_t frame_checksum(const char *data, size_t size) { return crc32c(data, size); }

/* Python's buffers then have the sanitizer's guard bytes, while its objects stay quick to make. */
static void put_buffers_on_malloc(void) {
    PyPreConfig config;
    PyMemAllocatorEx raw;
    PyPreConfig_InitPythonConfig(&config);
    Py_PreInitialize(&config);
    PyMem_GetAllocator(PYMEM_DOMAIN_RAW, &raw);
    PyMem_SetAllocator(PYMEM_DOMAIN_MEM, &raw);
}

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    choose_instructions(1);
    put_buffers_on_malloc();
    Py_InitializeEx(0);
    PyObject *start = checked(PyImport_ImportModule("tests.fuzz.start"));
    target = checked(PyObject_CallMethod(start, "load_target", NULL));
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    PyObject *input = checked(PyBytes_FromStringAndSize((const char *)data, size));
    Py_DECREF(checked(PyObject_CallOneArg(target, input)));
    Py_DECREF(input);
    return 0;
}
