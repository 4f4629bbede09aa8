"""The risk desk: what a person can see and change. Each file of `routes/` declares its part."""

import importlib
import pkgutil

from gateway.desk import routes

for _module in pkgutil.iter_modules(routes.__path__):
    importlib.import_module(f"{routes.__name__}.{_module.name}")
