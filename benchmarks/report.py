"""One line for each measured figure, beside its target."""

import sys

_missed: list[str] = []


def show(
    name: str, value: float, unit: str = "", least: float | None = None, most: float | None = None
) -> None:
    met = (least is None or value >= least) and (most is None or value <= most)
    target = (
        f"at least {least:g}" if least is not None else "" if most is None else f"at most {most:g}"
    )
    verdict = "" if not target else f"{target}: {'met' if met else 'MISSED'}"
    print(f"{name:<62}{value:>10.4g} {unit:<5} {verdict}", flush=True)
    if not met:
        _missed.append(name)


def finish() -> None:
    """End with status 1 if any target was missed."""
    sys.exit(bool(_missed))
