"""`gateway` with a bug that the rounds must catch: output does not wait for the standby."""

import runpy

from gateway.cluster.primary import Primary

if __name__ == "__main__":
    Primary.hold = lambda self, effect: effect()
    runpy.run_module("gateway", run_name="__main__")
