"""A read-only dict. Unlike MappingProxyType it pickles, so plans can go to other processes."""

from collections.abc import Mapping
from typing import Any, NoReturn, TypeVar

K = TypeVar("K")
V = TypeVar("V")


class _FrozenDict(dict[K, V]):
    def _refuse(self, *_arguments: object, **_keywords: object) -> NoReturn:
        raise TypeError("a plan is immutable: make a new one with arborcast.model.edits")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return _FrozenDict, (dict(self),)


def freeze_fields(record: object, *names: str) -> None:
    """Make the named mappings of a frozen dataclass read-only, sharing those that already are."""
    for name in names:
        mapping: Mapping[object, object] = getattr(record, name)
        if not isinstance(mapping, _FrozenDict):
            object.__setattr__(record, name, _FrozenDict(mapping))
