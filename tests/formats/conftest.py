import pytest


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file of that name, and return its path."""

    def save(name, content, encoding="utf-8"):
        data = content if isinstance(content, bytes) else content.encode(encoding)
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return save
