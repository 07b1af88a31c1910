"""What the first cell of a handed-out notebook calls, under a name that every release keeps."""

from taxas_tool.publish.handout.outputs import prepare

__all__ = ["prepare"]
