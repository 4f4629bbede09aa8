"""`gateway` with a bug that the rounds must catch. The first argument names it."""

import runpy
import sys

from gateway.cluster.node import Node
from gateway.cluster.primary import Primary


async def _at_once(node):
    return True


BUGS = {
    "early-output": (Primary, "_tell_gate", lambda primary: None),
    "early-admin-answer": (Node, "released", _at_once),
}

if __name__ == "__main__":
    setattr(*BUGS[sys.argv.pop(1)])
    runpy.run_module("gateway", run_name="__main__")
