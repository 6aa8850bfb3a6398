"""Walks from a planner's distance table, and its repair."""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra

from fence_core.arrays import Floats, Ints
from fence_core.campus.geometry import least_per_group
from fence_core.campus.layers import Campus
from fence_core.campus.parking import parking_rows, table_twins
from fence_core.distances.graphs import Edges, batches, both_ways, directed_graph
from fence_core.distances.pairs import Pairs
from fence_core.errors import InputError
from fence_core.progress import Progress
from fence_core.text.language import tr

ROUNDING_ERROR = 1e-6


class TableGraph:
    """The table's rows as two-way edges. The nodes are the buildings, then the sites."""

    def __init__(self, campus: Campus, table: pd.DataFrame) -> None:
        self.shape = len(campus.buildings), len(campus.candidates)
        ends = np.column_stack([_nodes(campus, table, "building"), _nodes(campus, table, "site")])
        metres = table["distance"].to_numpy(dtype=float)
        if (metres < 0).any():
            row = table[metres < 0].iloc[0]
            raise InputError(
                tr(
                    "The distance from {building} to {site} is {metres:g} m. "
                    "Enter a number that is 0 or more.",
                    building=row["building"],
                    site=row["site"],
                    metres=row["distance"],
                )
            )
        self._kept, self._twins = _kept_parking(campus)
        known = (ends >= 0).all(axis=1)
        self.unknown_rows = int((~known).sum())
        usable = known & np.isfinite(metres)
        self._ends, self._metres = np.sort(ends[usable], axis=1), metres[usable]

    def both_ways(self) -> Edges:
        return both_ways(self._ends, self._metres)

    def pairs(self, *, repair: bool, progress: Progress) -> tuple[Pairs, int]:
        """The building-to-site entries, and how many of them the repair shortened."""
        building_count, node_count = self.shape[0], sum(self.shape)
        low, high = self._ends.T
        entries = np.flatnonzero((low < building_count) & (high >= building_count))
        if not len(entries):
            raise InputError(
                tr(
                    "No row of the distance table joins one of the buildings to one of the "
                    "candidate sites. Use the same ids in the table as in those lists."
                )
            )
        keys = low[entries] * node_count + high[entries]
        entries = entries[least_per_group(keys, self._metres[entries])]
        building, site, given = low[entries], high[entries], self._metres[entries]
        metres = self._repair(building, site, given, progress) if repair else given
        site = site - building_count
        lent = pd.DataFrame({"twin": site}).reset_index()
        lent = lent.merge(pd.DataFrame({"twin": self._twins, "site": self._kept}))
        rows = np.append(np.arange(len(site)), lent["index"])
        sites = np.append(site, lent["site"])
        pairs = Pairs.from_entries(building[rows], sites, metres[rows], self.shape)
        return pairs, int((metres < given).sum())

    def _repair(self, building: Ints, site: Ints, given: Floats, progress: Progress) -> Floats:
        """Floyd-Warshall's result for these entries, by Dijkstra, which suits a sparse table."""
        graph = directed_graph(sum(self.shape), self.both_ways())
        shortest = given.copy()
        for batch in batches(self.shape[0], graph.shape[0]):
            progress(tr("Repairing the distance table"), batch.start / self.shape[0])
            rows = slice(*np.searchsorted(building, [batch.start, batch.stop]))
            sources = np.arange(batch.start, batch.stop)
            matrix = dijkstra(graph, indices=sources, limit=given[rows].max(initial=0))
            shortest[rows] = matrix[building[rows] - batch.start, site[rows]]
        return np.where(shortest < given - ROUNDING_ERROR, shortest, given)


def _kept_parking(campus: Campus) -> tuple[Ints, Ints]:
    """The candidates that are today's places, and the sites whose entries they share."""
    rows = parking_rows(campus)
    kept = np.flatnonzero(rows >= 0)
    return kept, table_twins(campus)[rows[kept]] if len(kept) else kept


def _nodes(campus: Campus, table: pd.DataFrame, column: str) -> Ints:
    """Each row's node, or -1. An id that is both a building and a site is what its column says."""
    codes, ids = pd.factorize(table[column].astype(str), use_na_sentinel=False)
    building = pd.Index(campus.buildings["id"]).get_indexer(ids)
    site = pd.Index(campus.candidates["id"]).get_indexer(ids)
    site = np.where(site >= 0, site + len(campus.buildings), -1)
    first, second = (building, site) if column == "building" else (site, building)
    return np.where(first >= 0, first, second)[codes].astype(np.int64)
