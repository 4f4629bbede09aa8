"""Figures as a Markdown table."""

from collections.abc import Iterable

from tabulate import tabulate

from perf.figures import Figure

HEADERS = "Figure", "Measured", "Quartiles", "From", "Dropped", "Target", ""


def _number(value: float) -> str:
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def _row(figure: Figure) -> tuple[str, ...]:
    value = "" if figure.value is None else _number(figure.value)
    return (
        figure.title,
        f"({value})" if value and not figure.is_measurable else value,
        " to ".join(map(_number, figure.quartiles or ())),
        f"{' and '.join(map(_number, figure.terms))} {figure.unit}" if figure.terms else "",
        " of ".join(map(str, figure.dropped or ())),
        str(figure.target or ""),
        figure.verdict,
    )


def render(figures: Iterable[Figure]) -> str:
    return tabulate(map(_row, figures), HEADERS, tablefmt="pipe", disable_numparse=True)
