"""The frame that arranges the rest: header, tabs, refresh and the workbench."""
