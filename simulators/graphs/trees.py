"""Binary trees over a graph's vertices: the starts of the search for a narrow one."""

from feynbench.simulators.graphs.graph import Edges, neighbour_sets

Merges = list[tuple[int, int]]
"""Entry i holds the children of node n + i. The leaves are 0, …, n − 1."""


def merges_of(size: int, joins: Merges) -> Merges:
    """The tree in which each join (kept, gone) adds the subtree of `gone` to that of `kept`."""
    subtree, merges = list(range(size)), []
    for kept, gone in joins:
        merges.append((subtree[kept], subtree[gone]))
        subtree[kept] = size + len(merges) - 1
    return merges


def joins_along_bags(bags: list[list[int]], links: Edges) -> Merges:
    """A tree of width at most the largest bag: each vertex hangs from its highest bag."""
    linked = neighbour_sets(len(bags), links)
    # One more bag, an empty one, is the parent of every root.
    top = len(bags)
    parents: dict[int, int] = {}
    members: list[list[int]] = [[] for _ in range(top + 1)]
    placed: set[int] = set()
    for root in range(top):
        stack = [(root, top)]
        while stack:
            bag, parent = stack.pop()
            if bag not in parents:
                parents[bag] = parent
                members[bag] = [vertex for vertex in bags[bag] if vertex not in placed]
                placed.update(members[bag])
                stack += [(other, bag) for other in sorted(linked[bag])]
    joins = []
    for bag in [*reversed(parents), top]:
        joins += [(members[bag][0], other) for other in members[bag][1:]]
        if bag != top:
            members[parents[bag]] += members[bag][:1]
    return joins


def joins_by_layers(size: int, edges: Edges) -> Merges:
    """A chain of subtrees, one for each distance from a vertex of least degree."""
    neighbours = neighbour_sets(size, edges)
    layers: list[list[int]] = []
    seen: set[int] = set()
    for root in sorted(range(size), key=lambda vertex: len(neighbours[vertex])):
        layer = {root} - seen
        while layer:
            layers.append(sorted(layer))
            seen |= layer
            layer = {other for vertex in layer for other in neighbours[vertex]} - seen
    within = [(first, other) for first, *others in layers for other in others]
    return within + [(layers[0][0], first) for first, *_ in layers[1:]]


def leaf_order(size: int, merges: Merges) -> list[int]:
    """The leaves, larger subtrees first: a prefix cuts through at most log2(n) subtrees."""
    sizes = [1] * size
    for left, right in merges:
        sizes.append(sizes[left] + sizes[right])
    order, stack = [], [len(sizes) - 1]
    while stack:
        if (node := stack.pop()) < size:
            order.append(node)
        else:
            stack += sorted(merges[node - size], key=sizes.__getitem__)
    return order
