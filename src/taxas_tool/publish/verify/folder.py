"""Check a released version's folder against its manifest."""

from pathlib import Path

from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, tr
from taxas_tool.publish.book import LITTER
from taxas_tool.publish.folder import has_hash
from taxas_tool.publish.manifest import MANIFEST, Manifest, read_manifest
from taxas_tool.publish.verify.report import Status, Verification
from taxas_tool.publish.verify.results import recalculate
from taxas_tool.records.record import read_record


def _file_faults(folder: Path, manifest: Manifest) -> list[Bilingual]:
    """Name each file that is missing, changed or added."""
    present = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    faults = [bilingual("{name} is missing", name=name) for name in sorted(manifest.files.keys() - present.keys())]
    for name in sorted(present.keys() - {MANIFEST}):
        if name in manifest.files:
            if not has_hash(present[name], manifest.files[name]):
                faults.append(bilingual("{name} does not match its SHA-256", name=name))
        elif not LITTER.fullmatch(present[name].name):
            faults.append(bilingual("{name} is not in the manifest", name=name))
    return faults


def _record_faults(folder: Path, manifest: Manifest) -> list[Bilingual]:
    """Name each part of the manifest's record that is not as the book's PDF has it."""
    in_pdf = read_record(folder / "pdf" / "book.pdf").model_dump(mode="json", exclude={"attached"})
    in_manifest = manifest.record.model_dump(mode="json")
    differing = [key for key in in_pdf if in_pdf[key] != in_manifest[key]]
    return [
        bilingual("{manifest}: '{key}' differs from the record in pdf/book.pdf", manifest=MANIFEST, key=key)
        for key in differing
    ]


def verify_folder(folder: Path) -> Verification:
    """Check that a version's files are those of its manifest, and that its inputs give its results."""
    if not (folder / MANIFEST).is_file():
        raise InputError(
            tr(
                "{folder} has no {manifest}; give a PDF, or the folder of one released version",
                folder=folder,
                manifest=MANIFEST,
            )
        )
    manifest = read_manifest(folder)
    alterations = _file_faults(folder, manifest) or _record_faults(folder, manifest)
    results = recalculate(manifest.record)
    status: Status
    if alterations:
        status = "altered"
    elif results.differences:
        status = "unconfirmed"
    else:
        status = "consistent"
    return Verification(
        status=status,
        differences=alterations + results.differences,
        compared="everything",
        results=results.results,
        changed=results.changed,
        numbers=results.numbers,
        results_agree=results.agree,
        corrections=results.corrections,
        is_folder=True,
    )
