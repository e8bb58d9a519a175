"""The server's overrides of private parts of Bokeh. They only save time.

They affect the whole process, so they are not applied in a notebook. benchmarks/overrides.py
measures each of them.
"""

import logging
from collections.abc import Callable
from functools import cache
from pkgutil import resolve_name
from typing import Any

from bokeh.settings import settings

Function = Callable[..., Any]

_IMMUTABLE = (type(None), bool, int, float, str)
_LOG = logging.getLogger(__name__)


@cache
def make_models_cheaper() -> None:
    """Make pages faster to build, without changing anything that is sent to the browser."""
    for target, faster in OVERRIDES.items():
        override(target, faster)
    # The tests validate the page, so there is no need to do it for each visitor. The diagnostics
    # are off because they inspect every callback.
    for name in ("perform_document_validation", "perform_error_diagnostics"):
        if hasattr(settings, name):
            setattr(settings, name, False)


def override(target: str, faster: Callable[[Function], Function]) -> None:
    """Replace the method `target` with `faster(original)`.

    If the method does not exist, the override is skipped. If the replacement raises an error where
    the original works, the original is restored. Both cases log a warning. The original must be
    safe to call twice.
    """
    path, _, name = target.rpartition(".")
    try:
        owner = resolve_name(path)
        original = getattr(owner, name)
        fast = faster(original)
    except (ImportError, AttributeError, TypeError) as error:
        _LOG.warning("esn2 skips its override of %s: %r", target, error)
        return

    def guarded(*arguments: Any, **options: Any) -> Any:
        try:
            return fast(*arguments, **options)
        except Exception as error:
            result = original(*arguments, **options)
            if getattr(owner, name) is not original:
                setattr(owner, name, original)
                _LOG.warning("esn2 skips its override of %s: %r", target, error)
            return result

    setattr(owner, name, guarded)


def _constant_defaults(original: Function) -> Function:
    """Cache immutable defaults, which Bokeh computes and validates again at every read."""
    constants: dict[tuple[Any, type], Any] = {}

    def remembered(descriptor: Any, model: Any) -> Any:
        if model.themed_values():
            return original(descriptor, model)
        key = descriptor, type(model)
        if key in constants:
            return constants[key]
        value = original(descriptor, model)
        if type(value) in _IMMUTABLE and not descriptor.has_unstable_default(model):
            constants[key] = value
        return value

    return remembered


_DESCRIPTOR = "bokeh.core.property.descriptors:PropertyDescriptor"
_MODEL = "bokeh.core.has_props:HasProps"
OVERRIDES: dict[str, Callable[[Function], Function]] = {
    f"{_DESCRIPTOR}._get_default": _constant_defaults,
    f"{_MODEL}.themed_values": lambda _: lambda model: vars(model).get("__themed_values__"),
}
