"""The server's overrides of private parts of Bokeh. They only save time.

They act on the whole process, so a notebook does without them. benchmarks/overrides.py measures
each.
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
    """Builds a page sooner, and changes nothing that is sent."""
    for target, faster in OVERRIDES.items():
        override(target, faster)
    # The tests validate the page, once for all visitors. Diagnostics inspect every callback.
    for name in ("perform_document_validation", "perform_error_diagnostics"):
        if hasattr(settings, name):
            setattr(settings, name, False)


def override(target: str, faster: Callable[[Function], Function]) -> None:
    """Replace a method by `faster(plain)`, until that fails where the plain one works.

    The plain one must be safe to call twice.
    """
    path, _, name = target.rpartition(".")
    try:
        owner = resolve_name(path)
        plain = getattr(owner, name)
        fast = faster(plain)
    except (ImportError, AttributeError, TypeError) as error:
        _LOG.warning("esn2 does without its override of %s: %r", target, error)
        return

    def guarded(*arguments: Any, **options: Any) -> Any:
        try:
            return fast(*arguments, **options)
        except Exception as error:
            result = plain(*arguments, **options)
            if getattr(owner, name) is not plain:
                setattr(owner, name, plain)
                _LOG.warning("esn2 does without its override of %s: %r", target, error)
            return result

    setattr(owner, name, guarded)


def _constant_defaults(plain: Function) -> Function:
    """Bokeh works out and validates a property's default anew at every read."""
    constants: dict[tuple[Any, type], Any] = {}

    def remembered(descriptor: Any, model: Any) -> Any:
        if model.themed_values():
            return plain(descriptor, model)
        key = descriptor, type(model)
        if key in constants:
            return constants[key]
        value = plain(descriptor, model)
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
