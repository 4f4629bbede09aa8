"""How a reading or an action is declared.

Its route, its checks of the request, who may use it, its approval, dry run and audit row, its
`gateway ctl` command, its OpenAPI description and its reference all follow from the declaration.
"""

import datetime as dt
import inspect
import logging
import re
from collections.abc import AsyncIterable, Awaitable, Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Generic, TypeVar, get_args, get_origin, get_type_hints

import msgspec
from msgspec import UNSET, Meta, UnsetType

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

MAX_ACTIVE = 1000  # kills, overrides or periods: every order is compared with each kill
MAX_BODY_BYTES = 2**20
Text = Annotated[str, Meta(pattern=r"\S", max_length=500)]
Moment = Annotated[dt.datetime, Meta(tz=True)]
Reason = Annotated[Text, Meta(description="Why, for the audit trail.")]


def about(words: str) -> Meta:
    return Meta(description=words)


class Request(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """What a route takes. One that waits for approval is stored: rename no field."""


class Scoped(Request, frozen=True, kw_only=True):
    """It names parties."""

    member: Text | None = None
    operator: Text | None = None
    customer: Text | None = None
    account: Text | None = None
    algorithm: Text | None = None
    firm: Annotated[bool, about("Every member together.")] = False


class Bodyless(Request, frozen=True, kw_only=True):
    """That of an action which needs no body. Its path and query give all but the reason."""

    reason: Reason | None = None


class ById(Bodyless, frozen=True):
    id: int


class Nothing(msgspec.Struct, frozen=True):
    """The query of a reading that takes none and ignores any, or a reply that says nothing."""


class Effect(msgspec.Struct, frozen=True):
    text: str
    limit: str | UnsetType = UNSET
    old: Any = UNSET  # null where it is not set
    new: Any = UNSET


class Caution(str):
    """Among a change's effects, a warning."""


class DryRun(msgspec.Struct, kw_only=True):
    dry_run: bool
    waits: bool
    warnings: list[str]
    effects: list[Effect]


@dataclass(kw_only=True)
class Change(Generic[T]):
    """What an action would do. It has passed its checks, and nothing has changed yet."""

    # Only a dry run reads them, so a generator can put off what is slow.
    effects: Iterable[Effect | Caution] | AsyncIterable[Effect | Caution]
    audit: Sequence[object]  # the detail of each row
    apply: Callable[[], T | None] = lambda: None  # in the same frame of the journal as those rows
    finish: Callable[[Any], Awaitable[T]] | None = None  # afterwards, with what that returned
    loosens: Callable[[], bool] = lambda: True  # asked only of an action that may
    name: str | None = None  # in the audit trail and the approvals, if not the action's
    lapses: dt.datetime | None = None  # when an approval would be too late
    asks: object = None  # the request that waits, if it says more than the one that came
    approver: str | None = None  # set when it is carried out


@dataclass(frozen=True, kw_only=True)
class Route:
    """The function takes `desk`, and any of `request` and `user`. It may be a coroutine."""

    function: Callable[..., Any]
    method: str
    paths: tuple[str, ...]
    command: str  # of `gateway ctl`
    is_public: bool = False  # a party's own user sees all of it, and not only that party's rows
    # Of an action alone.
    # From the engine and the request, whose it is. Without this, a party's own user may not.
    touches: Callable[[Any, Any], Iterable[object]] | None = None
    loosens: str = ""  # when it waits for a second person
    done: str | Callable[[dict[str, Any]], str] = ""  # from the request's and the reply's fields
    arguments: tuple[str, ...] = ()  # the command's, after those of the path
    other_names: tuple[str, ...] = ()  # under which it may wait for approval
    log_level: int | None = logging.INFO
    max_body_bytes: int = MAX_BODY_BYTES

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def words(self) -> str:
        return " ".join((self.function.__doc__ or "").split())

    @property
    def is_action(self) -> bool:
        return self.method != "GET"

    @cached_property
    def request(self) -> Any:
        return self._hints.get("request", Bodyless if self.is_action else Nothing)

    @cached_property
    def row(self) -> type[msgspec.Struct]:
        """The request, or each item where that is a list."""
        row: type[msgspec.Struct] = (get_args(self.request) or [self.request])[0]
        return row

    @property
    def needs_body(self) -> bool:
        return self.is_action and not issubclass(self.row, Bodyless)

    @property
    def reply(self) -> Any:
        result = self._hints["return"]
        return get_args(result)[0] if get_origin(result) is Change else result

    async def call(self, **given: object) -> Any:
        result = self.function(**{key: given[key] for key in self._hints if key != "return"})
        return await result if inspect.isawaitable(result) else result

    @cached_property
    def _hints(self) -> dict[str, Any]:
        return get_type_hints(self.function)


def keys_in(path: str) -> list[str]:
    return re.findall(r"\{(\w+)\}", path)


ROUTES: dict[str, Route] = {}  # by method and path, such as "GET /v1/kills"
ACTIONS: dict[str, Route] = {}  # by name


def _declare(route: Route) -> None:
    ROUTES.update({f"{route.method} {path}": route for path in route.paths})
    if route.is_action:
        ACTIONS.update(dict.fromkeys((route.name, *route.other_names), route))


def declared() -> list[Route]:
    return list(dict.fromkeys(ROUTES.values()))


def reading(path: str, *, has_command: bool = True, is_public: bool = False) -> Callable[[F], F]:
    """For a function that returns the answer. Its docstring describes it to users."""

    def declare(function: F) -> F:
        command = path.rpartition("/")[2] * has_command
        _declare(
            Route(
                function=function, method="GET", paths=(path,), command=command, is_public=is_public
            )
        )
        return function

    return declare


def action(
    method: str, *paths: str, loosens: str, command: str = "", has_command: bool = True, **more: Any
) -> Callable[[F], F]:
    """For a function that checks a request and returns its Change. `more` are fields of Route."""

    def declare(function: F) -> F:
        name = (command or function.__name__.replace("_", "-")) * has_command
        _declare(
            Route(
                function=function, method=method, paths=paths, command=name, loosens=loosens, **more
            )
        )
        return function

    return declare


NEVER, ALWAYS = "", "every time"
