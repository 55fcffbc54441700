import pytest

from installation import BUILD, install_and_move


@pytest.fixture(scope="package")
def prefix(tmp_path_factory):
    return install_and_move(BUILD, tmp_path_factory.mktemp("install"))
