"""Loads xlwings' real Windows code where there is no Windows, with stand-ins for pywin32."""

import ctypes
import datetime
import importlib
import os
import sys
from contextlib import ExitStack, contextmanager
from unittest.mock import MagicMock, patch

import xlwings

from addin.live.connection import leave_other_excels_alone

PYWIN32 = (
    "pywintypes", "pythoncom", "win32api", "win32con", "win32event", "win32gui", "win32process",
    "win32timezone", "win32com", "win32com.client", "win32com.server", "win32com.server.util",
    "win32com.server.dispatcher", "win32com.server.policy",
)  # fmt: skip


class ComError(Exception):
    pass


@contextmanager
def engine_from_source(name, stand_ins):
    """Make the module `name` of xlwings its active engine, and undo all of it afterwards."""
    with ExitStack() as stack:
        stack.enter_context(patch.dict(vars(xlwings)))
        before = {key: sys.modules.pop(key, None) for key in (*stand_ins, f"xlwings.{name}")}
        sys.modules.update(stand_ins)
        try:
            with patch("atexit.register", lambda function: function):
                module = importlib.import_module(f"xlwings.{name}")
            engine = xlwings.Engine(impl=module.engine)
            stack.enter_context(patch.object(xlwings.engines, "active", engine))
            stack.enter_context(patch.dict(xlwings.engines.engines_by_name, excel=engine))
            yield module
        finally:
            for key, earlier in before.items():
                sys.modules.pop(key, None)
                if earlier:
                    sys.modules[key] = earlier


@contextmanager
def windows_engine(application=None):
    """`xlwings._xlwindows`, in which every window handle leads to `application`."""
    modules = {name: MagicMock(name=name) for name in PYWIN32}
    modules["pywintypes"].TimeType = datetime.datetime
    modules["pywintypes"].com_error = ComError
    modules["pythoncom"].__file__ = "pythoncom"
    modules["pythoncom"].DISPATCH_PROPERTYGET, modules["pythoncom"].DISPATCH_PROPERTYPUT = 2, 4
    modules["win32process"].GetWindowThreadProcessId = lambda hwnd: (0, os.getpid())
    modules["win32com.server.util"].unwrap.side_effect = ValueError("not a Python object")
    modules["win32com"].server.util = modules["win32com.server.util"]
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(modules["win32com.client"], name, type(name, (), {}))
    libraries = dict.fromkeys(("oledll", "windll", "PyDLL"), MagicMock())
    with (
        patch.multiple(ctypes, create=True, **libraries),
        engine_from_source("_xlwindows", modules) as module,
    ):
        leave_other_excels_alone()
        module.get_xl_app_from_hwnd = lambda hwnd: application
        yield module
