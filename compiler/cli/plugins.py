"""`--plugin`: a file of Python whose `register(pipeline)` returns the pipeline to use."""

from __future__ import annotations

import os
import sys
import traceback
from collections.abc import Iterable
from types import ModuleType

from saec.frontend.decoding import encoding_of
from saec.ir.errors import SaecError
from saec.ir.printing.characters import printable
from saec.passes import Pipeline

_WANTED = "register(pipeline) must return a Pipeline, as in `return pipeline.insert(my_pass)`"


class PluginError(SaecError):
    def __init__(self, path: str, line: int | None, problem: str) -> None:
        super().__init__(printable(f"plugin {path}{f':{line}' if line else ''}: {problem}"))


def with_plugins(pipeline: Pipeline, paths: Iterable[str]) -> Pipeline:
    for number, path in enumerate(paths):
        try:
            with open(path, "rb") as stream:
                code = stream.read()
        except OSError as error:
            raise PluginError(path, None, f"cannot read: {error.strerror}") from None
        try:
            pipeline = _registered(pipeline, _module(f"saec_plugin_{number}", path, code), path)
        except PluginError:
            raise
        except (Exception, SystemExit) as error:
            raise _located(path, error) from None
    return pipeline


def _module(name: str, path: str, code: bytes) -> ModuleType:
    """It can import its neighbours, as a script can, but they hide no installed module."""
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = path
    sys.path.append(os.path.dirname(os.path.abspath(path)))
    # Python itself reads neither UTF-16 nor UTF-32, but knows a line that names a code page.
    text = code.decode(known).removeprefix("\ufeff") if (known := encoding_of(code)) else code
    exec(compile(text, path, "exec", dont_inherit=True), vars(module))
    return module


def _registered(pipeline: Pipeline, module: ModuleType, path: str) -> Pipeline:
    register = getattr(module, "register", None)
    if not callable(register):
        raise PluginError(path, 1, "it defines no function register(pipeline)")
    code = getattr(register, "__code__", None)
    line = code.co_firstlineno if code and code.co_filename == path else 1
    try:
        result = register(pipeline)
    except TypeError as error:
        if error.__traceback__ and error.__traceback__.tb_next is None:  # the call itself
            raise PluginError(path, line, f"{error}; it is given the pipeline") from None
        raise
    if not isinstance(result, Pipeline):
        found = "None" if result is None else f"a {type(result).__name__}"
        raise PluginError(path, line, f"{_WANTED}, but it returned {found}")
    return result


def _located(path: str, error: BaseException) -> PluginError:
    if isinstance(error, SyntaxError) and error.filename == path:
        return PluginError(path, error.lineno, f"{type(error).__name__}: {error.msg}")
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
    problem = str(error) if isinstance(error, SaecError) else f"{type(error).__name__}: {error}"
    return PluginError(path, frames[-1].lineno if frames else 1, problem[:400].removesuffix(": "))
