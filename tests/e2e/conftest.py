"""Fixtures for the end-to-end tests. SRL_BUILD names the folder with the programs under test."""
import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Every test starts in an empty folder, untouched by the caller's settings."""
    monkeypatch.chdir(tmp_path)
    for name in ("SRLD_DATABASE", "NO_COLOR", "COLUMNS", "NOTIFY_SOCKET", "JOURNAL_STREAM"):
        monkeypatch.delenv(name, raising=False)
