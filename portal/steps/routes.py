"""The API route of a step: at an address of its own, or as one more method of a route that reads."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ParseError, UnsupportedMediaType
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from portal.problems import Problem, refuse_if_any
from portal.steps.attachments import uploads
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.rest import Route
from portal.web.schemas import serializer_for

if TYPE_CHECKING:
    from portal.steps.step import Step, Taken

_STRAY = Text("There is no such field.", "No existe ese campo.")
_TAKES = Text("The fields are {names}.", "Los campos son {names}.")

AnyRoute = TypeVar("AnyRoute", bound=type[Route])


@dataclass(frozen=True)
class Api:
    """How a step looks in the API. With no name, it shares the address of the route that `takes` it."""

    name: str = ""
    description: str | None = None
    body: Any = None
    answer: Any = None
    """Each is a serializer, or None for nothing."""
    status: int = 200
    address: str = ""
    """By default, that of the step's page."""
    method: str = "post"
    target: Any = None
    """In place of the step's, where the API finds its target differently."""
    prepare: Callable[[Any, dict[str, Any]], Mapping[str, Any]] | None = None
    """From the route and the valid body, the service's arguments, where they are not the body's fields."""
    of_target: bool = False
    """The result is the target as it now stands, and not what the service returned."""
    shows: "Callable[[Taken], Any] | None" = None
    """What `answer` is given, where that is not the result itself."""
    many: bool = False
    multipart_only: bool = False
    any_body: bool = False
    """A body that cannot be parsed counts as empty: scripts written before the step had fields may send anything."""
    strict: bool = False
    """A field that the body does not have is refused: a misspelt amount would count as one left blank."""
    schema: Mapping[str, Any] = field(default_factory=dict)
    """More arguments for `extend_schema`."""


def _body(route: Route, api: Api) -> dict[str, Any]:
    try:
        given = route.validated(api.body) if api.body else {}
    except (ParseError, UnsupportedMediaType):
        if api.any_body:
            return {}
        raise
    if api.strict:
        names = list(api.body().fields)
        strays = [name for name in route.request.data if name not in (*names, "csrfmiddlewaretoken")]
        refuse_if_any(Problem(_STRAY, _TAKES.format(names=", ".join(names)), column=name[:64]) for name in strays[:10])
    return given


def _method(step: "Step") -> Any:
    api = step.api
    assert api, f"{step.name} has no api"
    finder = replace(step, target=api.target) if api.target else step

    def method(route: Route, request: Any, **address: Any) -> Response:
        targets = finder.targets(route.user, **address)
        given = _body(route, api)
        taken = step.taken(route, targets, api.prepare(route, given) if api.prepare else given)
        if api.answer is None:
            return Response(status=api.status)
        if api.of_target:
            taken = taken._replace(result=finder.targets(route.user, **address)[0])
        shown = api.shows(taken) if api.shows else taken.result
        return Response(api.answer(shown, many=api.many, context=route.get_serializer_context()).data, api.status)

    method.__name__, method.__doc__ = api.method, api.description
    vars(method)["step"] = step
    answer = api.answer(many=True) if api.many else api.answer
    described: dict[str, Any] = {"request": api.body, "responses": {api.status: answer}, **api.schema}
    return extend_schema(**described)(method)


def takes(*steps: "Step") -> Callable[[AnyRoute], AnyRoute]:
    """Give a route the method of each step, such as the POST of a list. Only the steps' roles may write to it."""
    (roles,) = {step.roles for step in steps}

    def add_methods(route: AnyRoute) -> AnyRoute:
        for method in map(_method, steps):
            setattr(route, method.step.api.method, method)
        route.write_roles = roles
        return route

    return add_methods


def route_of(step: "Step") -> Any:
    """The view class of a step that has an address of its own."""
    assert step.api, f"{step.name} has no api"
    members: dict[str, Any] = {
        "__doc__": step.api.description,
        "roles": step.roles,
        "serializer_class": step.api.body or step.api.answer or serializers.Serializer,
        "pagination_class": None,
        step.api.method: _method(step),
    }
    if step.api.multipart_only:
        members["parser_classes"] = [MultiPartParser]
    return type(step.api.name.title().replace("-", ""), (Route,), members)


def step_routes(steps: Sequence["Step"]) -> list[URLPattern]:
    """For an app's API: the route of each of these steps that has an address of its own."""
    named = [(step, step.api) for step in steps if step.api and step.api.name]
    return [path(api.address or step.address, step.route.as_view(), name=api.name) for step, api in named]


def step_route(app: str, step: "Step", answer: type[serializers.Serializer], *, strict: bool = False) -> URLPattern:
    """The route of a step that is declared by columns. Its body, its name and its address follow from the step."""
    name = f"{app}-{step.name}"
    files: dict[str, Any] = {
        table.name: serializers.FileField(required=table in step.tables, allow_empty_file=True)
        for table in step.all_tables
    }
    if step.attachments:
        files["attachments"] = serializers.ListField(child=serializers.FileField(allow_empty_file=True), default=list)
    title = f"{name.title().replace('-', '')}Step"
    body = serializer_for(Schema(name, step.title, tuple(step.fields)), title, **files)
    api = Api(
        name,
        f"{step.title.en}. {step.lede.en}",
        body,
        answer,
        201,
        strict=strict,
        prepare=reading("attachments") if step.attachments else None,
        schema={"operation_id": name.replace("-", "_"), "request": body if step.fields or files else None},
    )
    return step_routes([replace(step, api=api)])[0]


def reading(name: str) -> Callable[[Any, dict[str, Any]], dict[str, Any]]:
    """An `Api.prepare` that reads the body's list of attachments, as `AttachmentsField` does for a form."""
    return lambda route, given: given | {name: uploads(given[name])}
