import pytest

from taxas_tool.publish.notebooks import executed
from taxas_tool.publish.terminal import as_on_terminal


@pytest.mark.parametrize(
    ("printed", "left"),
    [
        ("\x1b[?25lpronto\x1b[?25h\n", "pronto\n"),
        ("\x1b]8;;https://example.org\x1b\\pronto\x1b]8;;\x1b\\", "pronto"),
        ("\x1b]0;título\x07pronto\x07\x00", "pronto"),
        ("\x1b[38:2::1:2:3mpronto\x1b(B\x1b[m\x1b=", "pronto"),
        ("\x1bPq#0;2;0;0;0\x1b\\pronto\x9b0m", "pronto"),
        ("taxa 7%\b\b8%", "taxa 8%"),
        ("calculando 1000\r92,59\r\nfim\r", "92,59\nfim"),
        ("taxa 1000\x1b[4D\x1b[K8", "taxa 8"),
        ("taxa 1000\x1b[2K\x1b[Gpronto", "pronto"),
        ("a 10%\nb 10%\n\x1b[2Aa 99%\nb 98%\n", "a 99%\nb 98%\n"),
        ("a 1\nb 2\n\x1b[2F\x1b[Jfim", "fim"),
        ("antigo\n\x1b[2J\x1b[Hnovo", "novo"),
        ("x\x1b71\x1b82", "x2"),
        ("ano\tvalor\n\n  R$ 1", "ano     valor\n\n  R$ 1"),
    ],
)
def test_printed_text_is_what_a_terminal_leaves(printed, left):
    assert as_on_terminal(printed) == left


def test_text_that_arrives_in_pieces_is_read_whole():
    pieces = [{"output_type": "stream", "name": "stdout", "text": text} for text in ("10%", "\r\x1b[", "1m100%")]
    notebook = {"metadata": {}, "cells": [{"cell_type": "code", "metadata": {}}]}
    (cell,) = executed(notebook, {}, [pieces])["cells"]
    assert [output["text"] for output in cell["outputs"]] == ["100%"]
