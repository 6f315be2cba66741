#include "rank/plan/plan.hpp"

#include "rank/plan/prices.hpp"
#include "rank/plan/slicing.hpp"

namespace feynbench {
namespace {

// The seconds that a search may take, given those of the best contraction that it has found. Most
// of its gain comes early: in a few hundredths of a second, or on a large graph once it has tried
// its starts. Far out of reach it is short, so that a hopeless circuit is refused quickly.
double search_seconds(double contraction_s, std::size_t vertices, const SearchOptions& options) {
  constexpr double kLongest = 120, kShort = 3, kHopeless = 1, kMayComeInReach = 100;
  constexpr std::size_t kManyVertices = 8192;
  const double all_uses_s = contraction_s * options.uses;
  const double early_s = std::max(0.006, 2e-5 * double(vertices));
  double longest_s = kLongest;
  // Annealing gets nowhere on a very long circuit.
  if (contraction_s > options.reach_s || vertices > kManyVertices) longest_s = kShort;
  if (contraction_s > kMayComeInReach * options.reach_s) longest_s = kHopeless;
  const double justified_s = early_s + std::min(all_uses_s / 6, 0.02) + all_uses_s / 25;
  return options.effort * std::min({all_uses_s / 1.5, justified_s, longest_s});
}

// The vertices of each component, in ascending order.
std::vector<Order> connected_components(const GraphSum& sum) {
  std::vector<Order> components;
  if (sum.vertices.empty()) return components;
  std::vector<bool> seen(sum.graph.size());
  if (!sum.open.empty()) components.emplace_back();
  for (const OpenVertex& open : sum.open) {
    for (int vertex : breadth_first(sum.graph, open.vertex, seen)) components[0].push_back(vertex);
  }
  for (int root : sum.vertices) {
    if (!seen[root]) components.push_back(breadth_first(sum.graph, root, seen));
  }
  for (Order& component : components) std::ranges::sort(component);
  return components;
}

// The caller leaves this much beside the machine's bytes, for the bookkeeping of a small plan.
constexpr double kSpareBytes = 4e6;

// What a plan holds beside its tables: copies of the graph, and the programs.
double bookkeeping_bytes(const GraphSum& sum) {
  constexpr double kBytesPerVertex = 600, kGraphCopies = 4;
  double words = 0;
  for (int vertex : sum.vertices) words += double(sum.graph[vertex].words());
  return kBytesPerVertex * double(sum.vertices.size()) + kGraphCopies * sizeof(Word) * words;
}

class Planner {
 public:
  Planner(const GraphSum& sum, const Machine& machine, const SearchOptions& options,
          const Checkpoint& checkpoint)
      : sum_(sum),
        machine_(machine),
        options_(options),
        checkpoint_(checkpoint),
        random_(options.seed),
        bytes_(machine.bytes - std::max(0.0, bookkeeping_bytes(sum) - kSpareBytes)),
        limit_(
            std::clamp(std::ilogb(bytes_ / double(machine.kernels->entry_bytes)), 0, kMaxWidth)) {
    if (bytes_ <= 0) throw PlanDoesNotFit{};
  }

  FoundTree search(const Component& component, const Geometry& geometry) {
    const Origins origins{geometry, component.variables};
    const TimeBudget budget = [&](double seconds) { return search_budget(seconds, component); };
    return search_tree({component.network, origins, options_.shape, limit_, bytes_ + kSpareBytes},
                       budget, random_, checkpoint_);
  }

  // Slices until the contraction fits in memory, and compiles it, unless it is out of reach.
  void finish(Component& component, FoundTree found, double min_slices) {
    component.unsliced_width = found.rated.width;
    component.slice = found.rated;
    std::optional<Slicer> slicer;
    // The searches after all slicings together take less than the first one.
    const double excess = std::max({1.0, found.rated.width + 1.0 - limit_, std::log2(min_slices)});
    while (component.seconds() * machine_.kernels->slowdown <= options_.reach_s) {
      const bool fits = compile_if_it_fits(component);
      if (fits && component.slices() >= min_slices) return;
      if (!slicer) slicer.emplace(component.network, std::move(found), options_.shape);
      const double seconds = search_budget(component.seconds(), component) / (1.5 * excess);
      const int limit = std::min(limit_, component.slice.width - 1);
      if (!slicer->slice_one(fits ? kMaxWidth : limit, seconds, random_, checkpoint_)) {
        if (fits) return;
        if (component.slice.width > kWidestCut || component.slices() > 1e18) break;
        throw PlanDoesNotFit{};
      }
      component.slice = slicer->rest();
      component.sliced = slicer->sliced();
    }
    component.contraction.reset();
  }

 private:
  double search_budget(double seconds, const Component& component) const {
    return search_seconds(seconds, component.variables.size(), options_);
  }

  // The widest tables of a stem may exist only in the buffers of its passes.
  bool compile_if_it_fits(Component& component) const {
    constexpr int kMostBitsInBuffers = 6;
    if (component.slice.width > std::min(kMaxWidth, limit_ + kMostBitsInBuffers)) return false;
    component.contraction = compile_component(sum_, component, *machine_.kernels, machine_.caches);
    return bytes_to_run(*component.contraction, *machine_.kernels, machine_.threads) <= bytes_;
  }

  const GraphSum& sum_;
  const Machine& machine_;
  const SearchOptions& options_;
  const Checkpoint& checkpoint_;
  Random random_;
  const double bytes_;  // For the tables.
  const int limit_;     // The widest table that fits.
};

}  // namespace

Component component_of(const GraphSum& sum, Order variables) {
  Network network{induced_subgraph(sum.graph, variables)};
  for (auto open = sum.open.rbegin(); open != sum.open.rend(); ++open) {
    const auto place = std::ranges::lower_bound(variables, open->vertex);
    if (place == variables.end() || *place != open->vertex) break;
    network.graph.emplace_back();
    toggle_edge(network.graph, int(place - variables.begin()), int(network.graph.size()) - 1);
    ++network.ghosts;
  }
  return {std::move(variables), std::move(network)};
}

std::vector<Precise> weights_of(const GraphSum& sum, const Component& component) {
  std::vector<Precise> weights{Complex(1), Complex(0, 1), Complex(-1), Complex(0, -1)};
  weights.reserve(kFirstVertexWeight + component.variables.size());
  for (int variable : component.variables) weights.push_back(sum.weights[variable]);
  return weights;
}

Contraction compile_component(const GraphSum& sum, const Component& component,
                              const KernelSet& kernels, const std::vector<Cache>& caches) {
  return compile_tree(component.network, component.slice.tree, weights_of(sum, component),
                      target_of(kernels, caches), kernels.entry_bytes);
}

// A batch is held twice: as the sum over the slices, and as a second try or the caller's copy.
double bytes_to_run(const Contraction& contraction, const KernelSet& kernels, int threads) {
  const int open = int(contraction.outputs.size());
  return contraction_bytes(contraction, kernels, threads) +
         (open ? std::ldexp(2.0 * double(std::max(sizeof(Complex), kernels.entry_bytes)), open)
               : 0);
}

bool Plan::within_reach() const {
  return std::ranges::all_of(*components, [](const Component& c) { return bool(c.contraction); });
}

double Plan::operations() const {
  double total = 0;
  for (const Component& component : *components) {
    total += component.slices() * component.slice.operations;
  }
  return total;
}

// Threads share only the tables that lie in main memory.
double Plan::predicted_s() const {
  double total = 0;
  for (const Component& component : *components) {
    total += component.seconds() / (component.slice.width > kCachedBits ? machine.threads : 1);
  }
  return total * machine.kernels->slowdown;
}

double Plan::predicted_bytes() const {
  double bytes = 0;
  for (const Component& component : *components) {
    const double widest =
        std::ldexp(double(machine.kernels->entry_bytes), std::min(component.slice.width, 960));
    bytes = std::max(bytes, component.contraction ? bytes_to_run(*component.contraction,
                                                                 *machine.kernels, machine.threads)
                                                  : widest);
  }
  return bytes;
}

std::optional<Plan> Plan::for_sum(std::shared_ptr<const GraphSum> other) const {
  const bool same =
      other->vertices == sum->vertices && other->graph == sum->graph &&
      std::ranges::equal(other->open, sum->open, {}, &OpenVertex::vertex, &OpenVertex::vertex);
  return same ? std::optional(Plan{machine, components, std::move(other)}) : std::nullopt;
}

Plan make_plan(std::shared_ptr<const GraphSum> sum, const Geometry& geometry,
               const Machine& machine, const SearchOptions& options, const Checkpoint& checkpoint) {
  Planner planner(*sum, machine, options, checkpoint);
  std::vector<std::pair<Component, FoundTree>> searched;
  for (Order& variables : connected_components(*sum)) {
    checkpoint();
    Component component = component_of(*sum, std::move(variables));
    FoundTree found = planner.search(component, geometry);
    searched.emplace_back(std::move(component), std::move(found));
  }
  std::ranges::stable_sort(searched, std::greater(),
                           [](const auto& each) { return each.second.rated.seconds; });
  auto components = std::make_shared<std::vector<Component>>();
  for (auto& [component, found] : searched) {
    planner.finish(component, std::move(found), components->empty() ? options.min_slices : 1);
    components->push_back(std::move(component));
  }
  return {machine, std::move(components), std::move(sum)};
}

}  // namespace feynbench
