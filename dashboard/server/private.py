"""The server's overrides of private parts of Bokeh and Panel. They only save time.

They act on the whole process, so a notebook does without them.
"""

from functools import cache
from typing import Any

from bokeh.core.has_props import HasProps
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.settings import settings
from panel.reactive import Syncable

_IMMUTABLE = (type(None), bool, int, float, str)


@cache
def make_models_cheaper() -> None:
    """More than halves the cost of building a page, and changes nothing that is sent."""
    _remember_defaults()
    _remember_empty_defaults()
    _serialise_only_what_was_set()
    _remember_synced_parameters()
    # Bokeh looks this up as a missing attribute, at every read of a default.
    _override(HasProps, "themed_values", lambda model: vars(model).get("__themed_values__"))
    settings.perform_document_validation = False  # the tests do that, once for all visitors
    if hasattr(settings, "perform_error_diagnostics"):  # it inspects each callback's signature
        settings.perform_error_diagnostics = False


def _override(owner: type, name: str, replacement: Any) -> None:
    getattr(owner, name)  # fails if it has gone upstream
    setattr(owner, name, replacement)


def _remember_defaults() -> None:
    """Bokeh works out and validates a property's default anew at every read."""
    has_unstable_default = PropertyDescriptor.has_unstable_default
    get_default = PropertyDescriptor._get_default
    overridden_defaults: Any = cache(vars(HasProps)["_overridden_defaults"].__func__)
    unstable: dict[tuple[Any, type], bool] = {}
    constants: dict[tuple[Any, type], Any] = {}

    def remembered_unstable(descriptor: Any, model: HasProps) -> bool:
        key = descriptor, type(model)
        if key not in unstable:
            unstable[key] = has_unstable_default(descriptor, model)
        return unstable[key]

    def remembered_default(descriptor: Any, model: HasProps) -> Any:
        if model.themed_values():
            return get_default(descriptor, model)
        key = descriptor, type(model)
        if key in constants:
            return constants[key]
        value = get_default(descriptor, model)
        if type(value) in _IMMUTABLE and not remembered_unstable(descriptor, model):
            constants[key] = value
        return value

    _override(PropertyDescriptor, "has_unstable_default", remembered_unstable)
    _override(PropertyDescriptor, "_get_default", remembered_default)
    _override(HasProps, "_overridden_defaults", classmethod(overridden_defaults))


def _remember_empty_defaults() -> None:
    """Each model needs its own empty lists and dictionaries, but they need validating only once."""
    instance_default = PropertyDescriptor.instance_default
    containers: dict[tuple[Any, type], type] = {}

    def remembered(descriptor: Any, model: HasProps) -> Any:
        key = descriptor, type(model)
        if key in containers and not model.themed_values():
            return containers[key]()
        value = instance_default(descriptor, model)
        if isinstance(value, list | dict) and not value and not model.themed_values():
            containers[key] = type(value)
        return value

    _override(PropertyDescriptor, "instance_default", remembered)


def _serialise_only_what_was_set() -> None:
    """Bokeh reads every property of a model, and then leaves out those at their defaults."""
    properties_with_values = HasProps.properties_with_values

    def chosen(model: HasProps, *, include_defaults: bool = True, **options: Any) -> Any:
        if include_defaults or model.themed_values():
            return properties_with_values(model, include_defaults=include_defaults, **options)
        names = {*model._property_values, *model._unstable_default_values}
        return model.query_properties_with_values(
            lambda each: each.name in names and each.serialized, include_defaults=False, **options
        )

    _override(HasProps, "properties_with_values", chosen)


def _remember_synced_parameters() -> None:
    """Panel lists a component's parameters once for each of its parameters."""
    synced_params = vars(Syncable)["_synced_params"].fget
    known: dict[type, list[str]] = {}

    def remembered(component: Syncable) -> list[str]:
        if type(component) not in known:
            known[type(component)] = synced_params(component)
        return list(known[type(component)])

    _override(Syncable, "_synced_params", property(remembered))
