from feynbench.simulators.feynrank import FeynRank


class FinelySliced(FeynRank):
    """It gets as many slices as there are parts, whatever they add to a tiny job."""

    plan_in_parts = None
