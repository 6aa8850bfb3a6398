"""Answers already received, kept in the data folder so that nothing is asked twice."""

import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from fence_core.errors import InputError
from fence_core.project.library import data_folder
from fence_core.text.language import tr

KEPT_DAYS = 30


class Cache:
    """One address's answers by question. Each is on disk as soon as it is put."""

    def __init__(self, database: sqlite3.Connection, address: str) -> None:
        self._database, self._address = database, address

    def answers(self) -> dict[str, Any]:
        query = "SELECT question, answer FROM answers WHERE address = ?"
        rows = self._database.execute(query, [self._address])
        return {question: json.loads(answer) for question, answer in rows}

    def put(self, question: str, answer: Any) -> None:
        row = [self._address, question, json.dumps(answer), time.time()]
        self._database.execute("INSERT OR REPLACE INTO answers VALUES (?, ?, ?, ?)", row)


@contextmanager
def open_cache(address: str) -> Iterator[Cache]:
    path = data_folder() / "online-cache.sqlite"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=30, isolation_level=None)) as database:
            database.execute(
                "CREATE TABLE IF NOT EXISTS answers "
                "(address, question, answer, saved, PRIMARY KEY (address, question))"
            )
            oldest = time.time() - KEPT_DAYS * 24 * 3600
            database.execute("DELETE FROM answers WHERE saved < ?", [oldest])
            yield Cache(database, address)
    except (OSError, sqlite3.Error) as cause:
        raise InputError(
            tr(
                "Answers cannot be kept in {path} ({reason}). Check that its folder can be written "
                "to. If the file is damaged, delete it: no project is in it.",
                path=path,
                reason=cause,
            )
        ) from cause
