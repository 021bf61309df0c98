"""The dashboard's entry point. It runs once for each visitor."""

from .page.workbench import Workbench

Workbench().page.servable(title="TMA Lab")
