"""A column of words, as the positions that they have in one of several lists."""

from collections.abc import Mapping, Sequence

from desktop_des.data.choices import DataError, excerpt
from desktop_des.data.table import Table
from desktop_des.support.spelling import did_you_mean


def positions(
    table: Table, column: str | int, lists: Mapping[str, Sequence[str]]
) -> tuple[str, tuple[int, ...]] | None:
    """The name of the list, and the positions. None unless the column seems to hold such words."""
    cells = table.texts(column)
    places = {name: _places(words) for name, words in lists.items()}
    if not column or isinstance(column, int):  # then the first cell may be a heading
        is_heading = cells and not any(
            _find(cells[0][1], each) is not None for each in places.values()
        )
        cells = cells[1:] if is_heading else cells
    fitting = [name for name in places if cells and _seem_to_be(cells, places[name])]
    found = {name: [_find(text, places[name]) for _, text in cells] for name in fitting}
    if not found:
        return None
    whole = [name for name in found if None not in found[name]]
    if len(whole) > 1:
        names = " or ".join(whole[:2])
        raise DataError(f"{table.source}: these words could be of {names}. Set type to say which.")
    if whole:
        return whole[0], tuple(place or 0 for place in found[whole[0]])
    name = min(found, key=lambda each: found[each].count(None))
    row, text = cells[found[name].index(None)]
    advice = did_you_mean(text, lists[name]) or f" Write one of {', '.join(lists[name][:12])}."
    what = f"{excerpt(text)} is not a {name}" if text else f"a {name} is missing"
    raise DataError(f"{table.source}, row {row}: {what}.{advice}")


def _seem_to_be(cells: Sequence[tuple[int, str]], places: dict[str, int]) -> bool:
    """The first may be the one that is misspelt."""
    known = [_find(text, places) is not None for _, text in cells[:20]]
    return known[0] or 2 * sum(known) > len(known)


def _places(words: Sequence[str]) -> dict[str, int]:
    """Spreadsheets add capitals, and people write a space for an underscore."""
    loose = [_loosely(word) for word in words]
    places = {word: n for n, word in enumerate(loose)} if len(set(loose)) == len(loose) else {}
    return places | {word: n for n, word in enumerate(words)}


def _loosely(text: str) -> str:
    return "_".join(text.casefold().split())


def _find(text: str, places: dict[str, int]) -> int | None:
    return places[text] if text in places else places.get(_loosely(text))
