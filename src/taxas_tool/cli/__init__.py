"""The `taxas` command. Each command imports what it needs when it runs, so that `--help` is instant."""

import gc
import gettext
import io
import os
import signal
import sys

import click

from taxas import __version__
from taxas.errors import InputError
from taxas.files.text import os_reason
from taxas.language import CATALOGS, DOMAIN, LOCALE, chosen_language, language, tr
from taxas_tool.cli import analyse, calculate, publish, update
from taxas_tool.cli.shared import split_pairs, tell
from taxas_tool.errors import BuildError, VerifyError


def _exit_status(error: Exception) -> int:
    if isinstance(error, InputError):
        return 2
    if isinstance(error, VerifyError):
        return 3
    return 1


def _tell_error(message: object) -> None:
    tell(tr("Error: {message}", message=message))


class _Commands(click.Group):
    """The commands, listed in the order of their use and not by name."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def add_commands(self, *commands: click.Command) -> None:
        """Add commands, each listed with the whole first sentence of its help."""
        for command in commands:
            command.options_metavar = self.options_metavar
            command.short_help = (command.help or "").partition(". ")[0].rstrip(".") + "."
            self.add_command(command)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, split_pairs(args))

    def invoke(self, ctx: click.Context) -> None:
        """Turn a failure into a message and an exit status, with no traceback."""
        try:
            super().invoke(ctx)
        except (InputError, BuildError, VerifyError) as error:
            _tell_error(error)
            ctx.exit(_exit_status(error))
        except BrokenPipeError:
            raise
        except OSError as error:
            mend = tr("check the path and the free space, and close the file if another program has it open")
            file = error.filename or tr("a file")
            _tell_error(f"{file}: {os_reason(error)}; {mend}")
            ctx.exit(2)
        except KeyboardInterrupt:
            tell(tr("Interrupted."))
            ctx.exit(130)


taxas = _Commands(
    "taxas",
    help=tr("Brazil's infrastructure discount rates, as notebooks that you can re-run. An independent reproduction."),
    epilog=tr("Messages follow the system's language. To choose one, set the variable TAXAS_LANG to pt or en."),
    options_metavar=tr("[OPTIONS]"),
    subcommand_metavar=tr("COMMAND [ARGUMENTS]..."),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
taxas.add_commands(*calculate.COMMANDS, *publish.COMMANDS, *update.COMMANDS, *analyse.COMMANDS)
click.version_option(__version__, prog_name="caderno-de-taxas", help=tr("Show the version and exit."))(taxas)


def _translate_click() -> None:
    """Give click our catalog. It asks gettext's default domain, which takes its language from the environment."""
    os.environ["LANGUAGE"] = LOCALE if language() == "pt" else "en"
    gettext.bindtextdomain(DOMAIN, CATALOGS)
    gettext.textdomain(DOMAIN)


def main() -> None:
    """Run the `taxas` command, with UTF-8 output on every system."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if chosen_language() not in ("", "en", "pt"):
        _tell_error(tr("TAXAS_LANG is '{name}'; set it to pt or en", name=os.environ["TAXAS_LANG"]))
        raise SystemExit(2)
    _translate_click()
    gc.set_threshold(100_000)  # imports and large tables make many objects, and nearly all of them live on
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as for Ctrl-C
    taxas(prog_name="taxas", windows_expand_args=False)
