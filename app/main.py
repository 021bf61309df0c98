"""The dashboard's entry point. It runs once for each visitor."""

from .workbench import Workbench

Workbench().page.servable(title="TMA Lab")
