#include "rank/plan/plan.hpp"

#include "rank/plan/prices.hpp"

namespace feynbench {

std::shared_ptr<const GraphSum> Source::reduced(const Order& kept,
                                                const Checkpoint& checkpoint) const {
  auto sum = std::make_shared<GraphSum>(builder.finish(bits));
  Reduction keeping = reduction;
  keeping.kept = kept;
  return reduce(*sum, keeping, checkpoint) ? std::move(sum) : nullptr;
}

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

std::vector<Precise> vertex_weights(const GraphSum& sum, const Order& variables) {
  std::vector<Precise> weights;
  weights.reserve(kFirstVertexWeight + variables.size());
  for (int variable : variables) weights.push_back(sum.weights[variable]);
  return weights;
}

std::vector<Precise> weights_of(const GraphSum& sum, const Order& variables) {
  std::vector<Precise> weights = vertex_weights(sum, variables);
  weights.insert(weights.begin(), {Complex(1), Complex(0, 1), Complex(-1), Complex(0, -1)});
  return weights;
}

std::shared_ptr<const Contraction> compile_contraction(const Network& network, const Tree& tree,
                                                       std::span<const Precise> weights,
                                                       const Machine& machine) {
  const KernelSet& kernels = *machine.kernels;
  return std::make_shared<Contraction>(compile_tree(
      network, tree, weights, target_of(kernels, machine.caches), kernels.entry_bytes));
}

std::shared_ptr<const Contraction> compile_component(const GraphSum& sum,
                                                     const Component& component,
                                                     const Machine& machine) {
  return compile_contraction(component.network, component.slice.tree,
                             weights_of(sum, component.variables), machine);
}

// Threads gain little by sharing tables that fit the caches.
int slices_at_once(const Component& component, const Machine& machine, int threads) {
  constexpr int kWidestAlone = 23;
  if (threads == 1 || !component.contraction || component.slice.width > kWidestAlone) return 1;
  const int at_once = int(std::min(double(threads), component.slices()));
  const double bytes =
      at_once * bytes_to_run(*component.contraction, *machine.kernels, threads / at_once);
  return bytes <= machine.bytes ? at_once : 1;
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

// Threads share only slices, and the tables that lie in main memory.
double Plan::predicted_s() const {
  // Wider vectors speed up the products in passes. All else waits for the caches.
  const double saved_on_each = machine.kernels->name == std::string_view("avx512") ? 0.12e-9 : 0;
  double total = 0;
  for (const Component& component : *components) {
    const bool is_wide = component.slice.width > kCachedBits;
    const double saved = saved_on_each * component.slices() * component.slice.multiplications;
    total += (component.seconds() - saved) /
             (is_wide ? machine.threads : slices_at_once(component, machine, machine.threads));
  }
  return total * machine.kernels->slowdown;
}

double Plan::predicted_bytes() const {
  double bytes = 0;
  for (const Component& component : *components) {
    double own =
        std::ldexp(double(machine.kernels->entry_bytes), std::min(component.slice.width, 960));
    if (component.contraction) {
      const int at_once = slices_at_once(component, machine, machine.threads);
      own = at_once *
            bytes_to_run(*component.contraction, *machine.kernels, machine.threads / at_once);
    }
    bytes = std::max(bytes, own);
  }
  return bytes;
}

std::optional<Plan> Plan::for_sum(std::shared_ptr<const GraphSum> other) const {
  if (splits) {
    const std::span unsplit = std::span(sum->vertices).first(sum->vertices.size() - splits->size());
    if (!std::ranges::equal(other->vertices, unsplit)) return std::nullopt;
    auto split = std::make_shared<GraphSum>(*other);
    for (const Split& each : *splits) split_sum(*split, each);
    other = std::move(split);
  }
  const bool same =
      other->vertices == sum->vertices && other->graph == sum->graph &&
      std::ranges::equal(other->open, sum->open, {}, &OpenVertex::vertex, &OpenVertex::vertex);
  return same ? std::optional(Plan{machine, components, std::move(other), splits}) : std::nullopt;
}

}  // namespace feynbench
