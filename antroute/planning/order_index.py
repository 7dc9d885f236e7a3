"""A plan's orders by id and by page, worked out from those of the version before."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain, compress, repeat
from operator import is_not

from antroute.planning.stored import KEYS_A_PAGE
from antroute.records import Order


@dataclass(frozen=True)
class OrderIndex:
    current: dict[str, int] = field(default_factory=dict)  # the keys, by id
    retired: set[int] = field(default_factory=set)  # the orders that are cancelled, or have a later version
    pages: dict[int, dict[int, Order]] = field(default_factory=dict)
    _keys: list[int] = field(default_factory=list)
    _orders: list[Order] = field(default_factory=list)

    def following(self, orders: Mapping[int, Order]) -> "OrderIndex":
        """The index of these orders. It is quick if most are the same objects as ours, and none has gone."""
        keys, records = list(orders), list(orders.values())
        base = self if keys[: len(self._keys)] == self._keys else OrderIndex()
        changed = list(compress(keys, map(is_not, records, chain(base._orders, repeat(None)))))
        current, retired, pages = base.current.copy(), base.retired.difference(changed), base.pages.copy()
        for number in {key // KEYS_A_PAGE for key in changed}:
            pages[number] = dict(pages.get(number, ()))
        for key in changed:
            if (old := pages[key // KEYS_A_PAGE].get(key)) and current.get(old.id) == key:
                del current[old.id]
        for key in changed:
            pages[key // KEYS_A_PAGE][key] = order = orders[key]
            if order.is_current:
                current[order.id] = key
            else:
                retired.add(key)
        return OrderIndex(current, retired, pages, keys, records)
