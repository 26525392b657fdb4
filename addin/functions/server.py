"""The one function that xlwings' server calls for every worksheet function."""

from typing import Any

import xlwings

from addin.functions.answering import answer
from addin.live.connection import leave_other_excels_alone

leave_other_excels_alone()


# Raw, because xlwings' own conversion would turn an error cell into a blank.
@xlwings.func
@xlwings.arg("name", "raw")
@xlwings.arg("arguments", "raw")
def calculate(name: str, arguments: tuple[Any, ...]) -> list[list[Any]]:
    found = answer(name, arguments)
    return found if isinstance(found, list) else [[found]]
