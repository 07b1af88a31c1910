"""What a terminal would leave of printed text, once it has obeyed the control sequences in it."""

import re
from dataclasses import dataclass, field

# By ECMA-48: a control sequence; a control string, such as a link or a window's title; any other escape.
ESCAPE = re.compile(
    r"(?:\x1b\[|\x9b)(?P<arguments>[0-?]*)[ -/]*(?P<command>[@-~])"
    r"|(?:\x1b[\]PX^_]|[\x90\x98\x9d-\x9f])[^\x07\x1b\x9c\n]*(?:\x07|\x1b\\|\x9c)?"
    r"|\x1b[ -/]*[0-~]?"
)
_CONTROL = re.compile(rf"{ESCAPE.pattern}|[\x00-\x08\x0a-\x1f\x7f-\x9f]")
# The controls that do what some sequence does, each with that sequence's command and arguments.
_AS_SEQUENCES = {
    "\n": ("E", ""),
    "\v": ("E", ""),
    "\f": ("E", ""),
    "\b": ("D", ""),
    "\x1bM": ("A", ""),
    "\x1b7": ("s", ""),
    "\x1b8": ("u", ""),
    "\x1bc": ("J", "2"),
}
_FARTHEST = 1000  # lines or columns in one move; programs ask for more to reach the screen's edge


@dataclass
class _Screen:
    """Lines of text, and a cursor."""

    lines: list[str] = field(default_factory=lambda: [""])
    row: int = 0
    column: int = 0
    saved: tuple[int, int] = (0, 0)
    restarted: bool = False  # by a carriage return: what comes next replaces the line, and leaves no old digit in it

    def move(self, row: int, column: int) -> None:
        self.row = max(row, 0)
        self.column = max(column, 0)
        self.restarted = False
        self.lines += ["" for _ in range(len(self.lines), self.row + 1)]

    def write(self, text: str) -> None:
        if not text:
            return
        line = "" if self.restarted else self.lines[self.row]
        start = (line[: self.column].ljust(self.column) + text).expandtabs()
        self.lines[self.row] = start + line[len(start) :]
        self.move(self.row, len(start))

    def erase_in_line(self, mode: int) -> None:
        """Erase from the cursor on (0), up to the cursor (1), or the whole line."""
        line = self.lines[self.row]
        kept = {0: line[: self.column], 1: line[self.column + 1 :].rjust(len(line))}
        self.lines[self.row] = kept.get(mode, "")

    def erase_in_screen(self, mode: int) -> None:
        """Erase from the cursor down (0), or else start again."""
        if mode == 0:
            self.erase_in_line(0)
            del self.lines[self.row + 1 :]
        else:
            self.lines = [""]
            self.move(0, 0)

    def obey_sequence(self, command: str, arguments: str) -> None:
        """Move the cursor or erase. Colours and the terminal's modes change no text."""
        numbers = [min(int(digits[:9] or 0), _FARTHEST) for digits in re.split(r"\D", f"{arguments};")]
        count = max(numbers[0], 1)
        places = {
            "A": (self.row - count, self.column),
            "B": (self.row + count, self.column),
            "C": (self.row, self.column + count),
            "D": (self.row, self.column - count),
            "E": (self.row + count, 0),
            "F": (self.row - count, 0),
            "G": (self.row, count - 1),
            "H": (count - 1, numbers[1] - 1),
            "u": self.saved,
        }
        if command in places:
            self.move(*places[command])
        elif command == "s":
            self.saved = (self.row, self.column)
        elif command == "K":
            self.erase_in_line(numbers[0])
        elif command == "J":
            self.erase_in_screen(numbers[0])

    def obey(self, control: re.Match[str]) -> None:
        if control["command"]:
            self.obey_sequence(control["command"].replace("f", "H"), control["arguments"])
        elif control[0] in _AS_SEQUENCES:
            self.obey_sequence(*_AS_SEQUENCES[control[0]])
        elif control[0] == "\r":
            self.move(self.row, 0)
            self.restarted = True


def as_on_terminal(text: str) -> str:
    """Return printed text without colours, links' addresses or other controls, and less what was overwritten."""
    screen = _Screen()
    position = 0
    for control in _CONTROL.finditer(text):
        screen.write(text[position : control.start()])
        screen.obey(control)
        position = control.end()
    screen.write(text[position:])
    return "\n".join(screen.lines)
