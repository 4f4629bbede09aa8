"""One reader for each kind of instruction. A ValueError says what looks wrong in a line."""

import re
from decimal import Decimal

from gateway.config.decimals import STEP
from gateway.errors import ConfigError
from gateway.rulebook.importer import names, paste
from gateway.rulebook.importer.draft import Draft
from gateway.rulebook.importer.paste import Line, figure


class Reader:
    """Follows the headings, to know which table a row belongs to. Prose is skipped."""

    headings: tuple[tuple[str, str], ...] = ()  # a pattern, and the table that it opens
    table = ""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft

    def read(self, text: str, source: str) -> None:
        problems = []
        for line in paste.split_lines(text):
            try:
                if self.is_row(line):
                    self.row(line)
                else:
                    paste.refuse_spaces(line)
                    self.follow(line.heading)
            except ValueError as error:
                problems.append(f"{source}: line {line.number}: {error}")
        if not problems and not self.draft.pasted:
            problems.append(f"{source}: holds no rows of figures separated by tabs or pipes")
        if problems:
            raise ConfigError(*problems)

    def follow(self, heading: str) -> None:
        for pattern, table in self.headings:
            if re.fullmatch(pattern, heading):
                self.table = table

    def is_row(self, line: Line) -> bool:
        return line.has_figures

    def row(self, line: Line) -> None:
        raise NotImplementedError


class FiltersReader(Reader):
    headings = (
        ("PRICE FILTERS?|FUTURES", "futures"),
        ("DIVIDEND FUTURES", "dividend_futures"),
        ("XROLLING FX", "xrolling_fx"),
        ("OPTIONS( AND STRATEGIES)?", "options"),
        ("(UNDERLYING )?FLUCTUATION LIMITS?", "fluctuation"),
        ("NOMINAL FILTERS?( EUROS)?", "nominal"),
        ("VOLUME FILTERS?|MAXIMUM BY DEFAULT MAXIMUM", "volume"),
        ("HFT FILTERS?", "hft"),
    )

    def follow(self, heading: str) -> None:
        if (self.table, heading) != ("fluctuation", "FUTURES"):  # there it is a subheading
            super().follow(heading)

    def is_row(self, line: Line) -> bool:
        name = names.fold(line.cells[0])
        if self.table == "hft":
            return _at_colon(line).has_figures
        # xRolling FX is a heading as well as a family.
        known = name in (
            names.FAMILIES if self.table in ("nominal", "volume") else names.UNDERLYINGS
        )
        return line.has_figures or known

    def row(self, line: Line) -> None:
        match self.table:
            case "":
                raise ValueError("needs a heading above it, such as Futures or Volume Filter")
            case "fluctuation":
                self._amount(line, paste.named(line.cells[0], names.FLUCTUATIONS))
            case "nominal" | "hft":
                line = _at_colon(line)
                self._amount(line, paste.named(line.cells[0], names.FAMILIES))
            case "volume":
                self._volume(line)
            case _:
                self._price_filter(line)

    def _amount(self, line: Line, name: str) -> None:
        paste.refuse_extra(line, 2)
        self.draft.put(self.table, name, figure(line.cell(1), "limit", grouped=True))

    def _volume(self, line: Line) -> None:
        paste.refuse_extra(line, 3)
        family = paste.named(line.cells[0], names.FAMILIES)
        default = figure(line.cell(1), "default", grouped=True)
        maximum = figure(line.cell(2), "maximum", grouped=True)
        self.draft.put("volume", family, {"default": default, "maximum": maximum})
        if maximum < default:
            raise ValueError(f"the maximum, {maximum}, is below the default, {default}")

    def _price_filter(self, line: Line) -> None:
        paste.refuse_extra(line, 3)
        none = names.fold(line.cell(2)) == "NO MINIMUM"
        row = {
            "percent": figure(line.cell(1), "filter"),
            "minimum": Decimal(0) if none else figure(line.cell(2), "minimum variation"),
        }
        if self.table == "xrolling_fx":
            paste.named(line.cells[0], {"ALL FX PAIRS": None})
            rows: dict[str, object] = dict(row)
        else:
            rows = dict.fromkeys(paste.underlyings(line.cells[0]), row)
        for name, value in rows.items():
            self.draft.put(self.table, name, value)


def _at_colon(line: Line) -> Line:
    """The HFT limits are printed as `name: lots`."""
    cells = "\t".join(line.cells).replace(":\t", "\t").replace(":", "\t").split("\t")
    return Line(line.number, [cell.strip() for cell in cells])


class RangesReader(Reader):
    headings = (
        ("GENERAL TRADING( MARKET)?( RANGES)?", "shares"),
        ("FIXING( MARKET)?( RANGES)?", "fixing"),
        ("ETFS?( RANGES)?", "etfs"),
        ("(SUBSCRIPTION )?RIGHTS( RANGES)?|RIGHT ISSUE PRICE.*", "rights"),
    )
    table = "shares"

    def is_row(self, line: Line) -> bool:
        if self.table == "rights":
            return line.has_figures or re.search(r"P ?[<>≤]|P \\le", line.cells[0]) is not None
        coded = len(line.cells) > 1 and re.fullmatch(r"[A-Z0-9.]{2,6}", line.cells[0])
        return line.has_figures or (bool(coded) and not any(line.cells[2:]))

    def row(self, line: Line) -> None:
        if self.table == "rights":
            self._tier(line)
            return
        paste.refuse_extra(line, 4)
        code, static = paste.code(line.cells[0]), figure(line.cell(2), "static range")
        if self.table == "fixing":
            if line.cell(3) not in ("", "-"):
                raise ValueError("a fixing share has no dynamic range; is a heading missing?")
            self.draft.put("fixing", code, static)
            return
        dynamic = figure(line.cell(3), "dynamic range")
        if dynamic > static:
            raise ValueError(f"the dynamic range, {dynamic}, is wider than the static, {static}")
        self.draft.put(self.table, code, {"static": static, "dynamic": dynamic})

    def _tier(self, line: Line) -> None:
        paste.refuse_extra(line, 2)
        prices = re.sub(r"<=|\\leq?", "≤", line.cells[0]).replace(" ", "")
        if match := re.search(r"P([<≤])(.*)", prices):
            up_to = figure(match[2], "price") - (STEP if match[1] == "<" else 0)
        elif re.match(r"P([>≥]|\\ge)", prices):
            up_to = None
        else:
            raise ValueError("does not give prices such as 0,10 < P <= 0,50")
        tier = {"up_to": up_to, "static": figure(line.cell(1), "static range")}
        self.draft.pasted.setdefault("rights", []).append(tier)


class BlocksReader(Reader):
    """A row is a name, a code, three lot counts and three nominals. Stray cells may lie between."""

    classes = ("american", "european", "future")

    def is_row(self, line: Line) -> bool:
        return line.has_figures or bool(line.cell(0) and line.cell(1) in names.UNDERLYINGS)

    def row(self, line: Line) -> None:
        name, code, cells = names.fold(line.cells[0]), paste.code(line.cell(1)), line.cells[2:]
        while cells and not cells[-1]:
            cells.pop()
        if "DIV" in name.split():
            shown = (
                line.cells[0] if code == "FIXD" else re.sub(r"(?i)\s*\bDIV\b", "", line.cells[0])
            )
            nominal = figure(cells[-1] if len(cells) > 2 else "", "nominal", grouped=True)
            for underlying in paste.underlyings(shown):
                self.draft.put("dividend_futures", underlying, nominal)
            return
        cells += [""] * (6 - len(cells))
        # A class that is not listed has neither lots nor a nominal.
        row = {
            kind: figure(nominal, f"{kind} nominal", grouped=True)
            for kind, lots, nominal in zip(self.classes, cells[:3], cells[-3:], strict=True)
            if (lots or nominal) and nominal != "-"
        }
        if not row:
            raise ValueError("the nominals are blank; delete the row to refuse its block trades")
        self.draft.put("thresholds", code, row)


READERS = {"filters": FiltersReader, "ranges": RangesReader, "blocks": BlocksReader}
