"""All the methods' panels."""

from .antennas import AntennasTask
from .array import ArrayTask
from .beams import BeamsTask
from .code import CodeTask
from .files.task import FilesTask
from .hardware import HardwareTask
from .null import NullTask
from .receive.task import ReceiveTask
from .sideband import SidebandTask
from .steer import SteerTask
from .suppress import SuppressTask
from .task import Task, TaskContext

_METHODS = (
    ArrayTask,
    AntennasTask,
    SuppressTask,
    SteerTask,
    BeamsTask,
    ReceiveTask,
    NullTask,
    SidebandTask,
    CodeTask,
    HardwareTask,
    FilesTask,
)


def all_tasks(context: TaskContext) -> dict[str, Task]:
    return {kind.tab: kind(context) for kind in _METHODS}
