"""Write files so that a failure leaves what was there."""

import json
import secrets
from pathlib import Path


def write_file(path: Path, content: str | bytes) -> None:
    """Write a file whole or not at all. Text is UTF-8 with LF line ends on every system."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        draft.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        draft.replace(path)
    except OSError as error:
        windows_number = getattr(error, "winerror", None)  # it tells a file in use from one that is forbidden
        raise OSError(error.errno, error.strerror, str(path), windows_number) from None
    finally:
        draft.unlink(missing_ok=True)


def to_json(content: object) -> str:
    """Return the JSON text that every stored file uses."""
    return json.dumps(content, ensure_ascii=False, indent=1, allow_nan=False) + "\n"
