from collections.abc import Sequence

def cut_ranks(size: int, edges: Sequence[tuple[int, int]], order: Sequence[int]) -> list[int]: ...
def search_order(
    size: int,
    edges: Sequence[tuple[int, int]],
    starts: Sequence[Sequence[int]],
    seconds: float,
    seed: int,
) -> list[int]: ...
