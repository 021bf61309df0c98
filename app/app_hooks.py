"""What the server does before its first visitor."""

import gc
import logging
from typing import Any

from bokeh.settings import settings
from tornado.websocket import WebSocketClosedError

from .jobs.warm import warm_up
from .server import setup


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A tab that closes in the middle of an update is no fault."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def on_server_loaded(server_context: Any) -> None:
    logging.getLogger("asyncio").addFilter(_is_worth_logging)
    # Checking each visitor's document for our own mistakes takes a tenth of opening a page.
    settings.perform_document_validation.set_value(False)
    setup.end_with_parent()
    setup.add_routes()
    setup.use_own_login_page()
    warm_up()
    from .page import workbench  # noqa: F401  (loads the plotting code)

    # What is loaded by now stays, so the collector need not pause everyone to go through it.
    gc.collect()
    gc.freeze()
    # A page is 100,000 objects that stay too, so the usual 700 between collections is far too few.
    gc.set_threshold(50_000, 20, 20)
