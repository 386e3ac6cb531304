"""Fault trees in the XML of the Open-PSA Model Exchange Format."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from .._errors import InputError
from .._text import counted
from ..lifetimes import Exponential, Lifetime, Weibull
from ._cells.words import printable, quoted, shown

MAX_BYTES = 20_000_000
MAX_ELEMENTS = 300_000
MAX_DEPTH = 100

_FOLDERS = ("opsa-mef", "define-fault-tree", "define-component", "model-data")
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event")


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["_Element"] = field(default_factory=list)
    label: str = ""

    def fault(self, complaint: str) -> InputError:
        name = self.attributes.get("name")
        called = "" if name is None else f" name={quoted(name)}"
        return InputError(f"line {self.line}: <{shown(self.tag)}{called}> {complaint}")

    def unsupported(self, allowed: str) -> InputError:
        return self.fault(f"is not supported here. Use {allowed}")

    def get(self, attribute: str) -> str:
        if not (text := printable(self.attributes.get(attribute, ""))):
            raise self.fault(f"has no {attribute}")
        return text

    def number(self, attribute: str = "value") -> float:
        text = self.get(attribute)
        with suppress(ValueError):
            if 0 <= (value := float(text)) < math.inf:
                return value
        raise self.fault(f"needs a number, 0 or more, as its {attribute}; got {quoted(text)}")

    def holding(self, count: int) -> list["_Element"]:
        if len(self.children) != count:
            raise self.fault(f"must hold {counted(count, 'element')}; got {len(self.children)}")
        return self.children


def _parse(content: bytes) -> _Element:
    if len(content) > MAX_BYTES:
        raise InputError(f"an XML file may have at most {MAX_BYTES:,} bytes")
    parser, stack, count = expat.ParserCreate(), [_Element("", {}, 0)], 0

    def refuse(complaint: str) -> None:
        raise InputError(f"line {parser.CurrentLineNumber}: {complaint}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if count > MAX_ELEMENTS or len(stack) > MAX_DEPTH:
            refuse(f"XML may have {MAX_ELEMENTS:,} elements, nested {MAX_DEPTH} deep")
        element = _Element(tag, attributes, parser.CurrentLineNumber)
        if tag not in ("label", "attributes"):
            stack[-1].children.append(element)
        stack.append(element)

    def text(data: str) -> None:
        if stack[-1].tag == "label":
            stack[-2].label = (stack[-2].label + data)[:1000]
        elif data.strip():
            refuse(
                f"<{shown(stack[-1].tag)}> holds the text {quoted(data)}, which has no meaning"
            )

    def doctype(_name: str, system: str | None, _public: str | None, subset: int) -> None:
        if system or subset:
            refuse("a DOCTYPE can declare entities, so it is refused. Remove it")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: stack.pop()
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, doctype
    try:
        parser.Parse(content, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"this is not well-formed XML: {shown(str(error), 100)}") from None
    if [element.tag for element in stack[0].children] != ["opsa-mef"]:
        raise InputError("this XML is not Open-PSA's, whose outermost element is <opsa-mef>")
    return stack[0].children[0]


class OpenPsa:
    """The gates, events, common causes and labels that a file defines."""

    def __init__(self, content: bytes) -> None:
        self.gates: dict[str, Any] = {}
        self.events: dict[str, Any] = {}
        self.groups: dict[str, Any] = {}
        self.labels: dict[str, str] = {}
        self._defined: dict[str, _Element] = {}
        self._parameters: dict[str, _Element] = {}
        self._references: list[_Element] = []
        for element in self._definitions(_parse(content)):
            self._read(element)
        for element in self._references:
            if element.get("name") not in self._defined:
                raise element.fault("is undefined")

    def _definitions(self, element: _Element) -> list[_Element]:
        """All but the parameters, which are noted first, since they may follow their use."""
        if element.tag in _FOLDERS:
            return [found for child in element.children for found in self._definitions(child)]
        if element.tag == "define-parameter":
            self._define(element, self._parameters)
            return []
        return [element]

    def _define(self, element: _Element, names: dict[str, _Element]) -> str:
        name = element.get("name")
        if name in names:
            raise element.fault(f"repeats the name on line {names[name].line}")
        names[name] = element
        return name

    def _read(self, element: _Element) -> None:
        if element.tag == "define-CCF-group":
            return self._group(element)
        if element.tag not in _DEFINITIONS:
            raise element.unsupported(
                "gates, basic and house events, parameters and CCF groups"
            )
        name, (body,) = self._define(element, self._defined), element.holding(1)
        if label := printable(element.label):
            self.labels[name] = label
        if element.tag == "define-gate":
            self._formula(name, body)
        elif element.tag == "define-basic-event":
            self.events[name] = self._event(body)
        elif body.tag == "constant" and body.get("value") in ("true", "false"):
            self.events[name] = body.get("value") == "true"
        else:
            raise body.unsupported("a constant, true or false")

    def _formula(self, name: str, element: _Element) -> None:
        if element.tag not in ("and", "or", "not", "xor", "atleast", *_REFERENCES):
            raise element.unsupported("and, or, atleast, not or xor")
        alone, inputs = element.tag in _REFERENCES, []
        for place, child in enumerate([element] if alone else element.children, 1):
            if child.tag not in _REFERENCES:  # a nested formula is a gate with no name
                inner = _Element(child.tag, {"name": f"{name} (input {place})"}, child.line)
                inputs.append(self._define(inner, self._defined))
                self._formula(inputs[-1], child)
            elif child.children:
                raise child.fault("must be empty")
            else:
                self._references.append(child)
                inputs.append(child.get("name"))
        kind = element.number("min") if element.tag == "atleast" else element.tag
        self.gates[name] = "or" if alone else kind, inputs

    def _resolved(self, element: _Element) -> _Element:
        for _ in range(MAX_DEPTH):
            if element.tag != "parameter":
                return element
            if (parameter := self._parameters.get(element.get("name"))) is None:
                raise element.fault("is undefined")
            if parameter.attributes.get("unit") in ("years", "years-1", "fit"):
                raise parameter.fault("must be in hours or hours-1")
            (element,) = parameter.holding(1)
        raise element.fault("is part of a cycle of parameters")

    def _number(self, element: _Element) -> float:
        if (element := self._resolved(element)).tag not in ("float", "int"):
            raise element.unsupported("float or parameter")
        return element.number()

    def _event(self, element: _Element) -> Any:
        element = self._resolved(element)
        if element.tag in ("float", "int"):
            if (chance := element.number()) > 1:
                raise element.fault(f"must be a probability, at most 1; got {chance:g}")
            return chance
        if element.tag == "exponential":
            argument, time = element.holding(2)
            rate = self._number(argument)
            return self._at(time, Exponential(rate=rate)) if rate else 0.0
        if element.tag != "Weibull":
            raise element.unsupported("float, parameter, exponential or Weibull")
        *arguments, time = element.holding(4)
        scale, shape, shift = map(self._number, arguments)
        if not scale or not shape or shift:
            raise element.fault("needs a scale and a shape above 0, and a time shift of 0")
        return self._at(time, Weibull(shape, scale))

    def _at(self, time: _Element, life: Lifetime) -> Lifetime | float:
        """The chance that a life has ended; or the life itself, if the time is the mission."""
        if self._resolved(time).tag != "system-mission-time":
            return float(life.cdf(self._number(time)))
        if self._resolved(time).attributes.get("unit", "hours") != "hours":
            raise time.fault("must be in hours")
        return life

    def _group(self, element: _Element) -> None:
        if (model := element.get("model")) != "beta-factor":
            raise element.fault(f"has the model {quoted(model)}; use beta-factor")
        members, distribution, factor = element.holding(3)
        if factor.tag == "factors":
            (factor,) = factor.holding(1)
        if (members.tag, distribution.tag, factor.tag) != ("members", "distribution", "factor"):
            raise element.fault("must hold members, distribution and factor, in that order")
        names = [self._define(member, self._defined) for member in members.children]
        self.events |= dict.fromkeys(names, self._event(*distribution.holding(1)))
        if (name := f"{element.get('name')} (common cause)") in self.groups:
            raise element.fault("repeats the name of another group")
        self.groups[name] = self._number(*factor.holding(1)), names
