"""Joint paths: one unit with all of its streams at once, in place of its own path and those of its steps.

The small paths share a unit's days only on average. A joint path shares them exactly, so its bound is higher. It is
listed node by node, and holds only the nodes that a schedule below the cutoff can use. `site/joining.py` grows it.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.solvers.compiled import UNITS, UNREACHABLE, Bytes, Floats, Ints, Record, helper
from scheduler.solvers.compiled.records import TANKS, Singles

Indices = NDArray[np.uint32]
BYTES_A_NODE = 100  # about, with its arcs


class JointHeader(Record):
    root: Annotated[Ints, UNITS]  # each unit's first node. Its nodes are in order of day
    last_day: Annotated[Ints, UNITS]  # the first node after the horizon's last day
    end: Annotated[Ints, UNITS]  # one past its last node, or 0 if the unit has no joint path
    replaced: Annotated[Ints, UNITS + TANKS]  # by path
    nodes: int
    arcs: int


class Joint(NamedTuple):
    header: JointHeader
    buckets: Indices  # by [node, stream]: the feature of the bucket that it is in, or that of nothing
    first_arc: Indices  # a node's arcs end where the next one's start
    target: Indices
    choice: Bytes
    cost: Floats
    values: Floats  # by node: the least priced cost from it, its buckets' included
    flows: Singles


def new_joint(streams: int, nodes: int, arcs: int) -> Joint:
    """Room for so many. Pages cost nothing until they are written."""
    buckets, first_arc, target = (np.zeros(shape, np.uint32) for shape in ((nodes, streams), nodes + 1, arcs))
    choice, flows = np.zeros(arcs, np.int8), np.zeros(nodes, np.float32)
    return Joint(JointHeader.new(), buckets, first_arc, target, choice, np.zeros(arcs), np.zeros(nodes), flows)


@helper
def night_price(joint: Joint, features: Singles | Floats, node: int) -> float:
    total = 0.0
    for i in range(joint.buckets.shape[1]):
        total += features[joint.buckets[np.uint64(node), i]]
    return total


@helper
def value_joint(joint: Joint, features: Singles | Floats, unit: int) -> None:
    header, values = joint.header, joint.values
    for node in range(header.end[unit] - 1, header.root[unit] - 1, -1):
        least = UNREACHABLE if node < header.last_day[unit] else 0.0
        for arc in range(joint.first_arc[np.uint64(node)], joint.first_arc[np.uint64(node + 1)]):
            least = min(least, joint.cost[arc] + values[joint.target[arc]])
        values[np.uint64(node)] = least + night_price(joint, features, node)


@helper
def flow_joint(joint: Joint, use: Singles, unit: int, temperature: float) -> None:
    """Send a unit of flow from the root. At each node the arcs share it by how near they come to the cheapest."""
    header, values, flows = joint.header, joint.values, joint.flows
    flows[header.root[unit]] = 1
    for node in range(np.uint64(header.root[unit]), np.uint64(header.end[unit])):
        flow = flows[node]
        if flow == 0:
            continue
        flows[node], least, weights = 0, UNREACHABLE, 0.0
        for i in range(joint.buckets.shape[1]):
            use[joint.buckets[node, i]] += flow
        arcs = range(joint.first_arc[node], joint.first_arc[node + np.uint64(1)])
        for arc in arcs:
            least = min(least, joint.cost[arc] + values[joint.target[arc]])
        reach = temperature * (flow > 1e-4) + 1e-6 * temperature  # a trickle is not worth dividing
        for arc in arcs:
            weights += max(0.0, reach - (joint.cost[arc] + values[joint.target[arc]] - least))
        for arc in arcs:
            weight = reach - (joint.cost[arc] + values[joint.target[arc]] - least)
            if weight > 0:
                flows[joint.target[arc]] += flow * weight / weights
