import os

import pytest

from addin.building import build
from tests.addin.libreoffice.office import Missing, Office


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The workbook and the add-in. Tests copy them before they change them."""
    return build(tmp_path_factory.mktemp("built"))


@pytest.fixture(scope="module")
def running_office(tmp_path_factory):
    try:
        office = Office(tmp_path_factory.mktemp("office"))
    except Missing as reason:
        in_ci = os.environ.get("CI", "").lower() in ("true", "1")
        (pytest.fail if in_ci else pytest.skip)(str(reason))
    yield office
    office.stop()


@pytest.fixture
def office(running_office):
    yield running_office
    running_office.close_books()
