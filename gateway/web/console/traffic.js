// Rates and percentiles, from the change in the gateway's counters between polls.

import { POINTS, showChart } from "./chart.js";
import { bar, find, showTable } from "./dom.js";
import { count, duration } from "./format.js";

const LATENCY_WINDOW_MS = 10_000;

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** Interpolated within its bucket, as Prometheus does. The last bucket has no upper bound. */
export function percentile(share, bounds, counts) {
  let rank = share * sum(counts);
  if (!rank) return null;
  for (const [at, upper] of bounds.entries()) {
    const lower = bounds[at - 1] ?? 0;
    if (rank <= counts[at]) return lower + ((upper - lower) * rank) / counts[at];
    rank -= counts[at];
  }
  return bounds.at(-1);
}

function sampleOf(status) {
  const members = Object.values(status.verdicts);
  const reasons = {};
  for (const [reason, times] of members.flatMap((member) => Object.entries(member.rejected))) {
    reasons[reason] = (reasons[reason] ?? 0) + times;
  }
  return {
    time: performance.now(),
    accepted: sum(members.map((member) => member.accepted)),
    refused: sum(Object.values(reasons)),
    reasons,
    latencies: status.latency_counts,
  };
}

export class Traffic {
  #samples = [];

  /** Returns how many refusals are new, or null if the counts have started again. */
  add(status) {
    const now = sampleOf(status);
    const last = this.#samples.at(-1);
    const fell = (key) => now[key] < last[key];
    if (!last || fell("accepted") || fell("refused") || sum(now.latencies) < sum(last.latencies)) {
      this.#samples = [now];
      return null;
    }
    const rate = (key) => (1000 * (now[key] - last[key])) / (now.time - last.time);
    const from = this.#samples.find(({ time }) => now.time - time <= LATENCY_WINDOW_MS) ?? last;
    const counts = now.latencies.map((total, at) => total - from.latencies[at]);
    const bounds = status.latency_bounds_ns;
    const [median, p99] = [0.5, 0.99].map((share) => percentile(share, bounds, counts));
    const figures = { acceptedRate: rate("accepted"), refusedRate: rate("refused"), median, p99 };
    this.#samples = [...this.#samples, { ...now, ...figures }].slice(-POINTS);
    return now.refused - last.refused;
  }

  show() {
    const now = this.#samples.at(-1);
    const series = (...keys) => keys.map((key) => this.#samples.map((at) => at[key] ?? null));
    find("#accepted-rate").textContent = count(now.acceptedRate);
    find("#refused-rate").textContent = count(now.refusedRate);
    find("#median").textContent = duration(now.median);
    find("#p99").textContent = duration(now.p99);
    showChart("#rate-chart", series("acceptedRate", "refusedRate"), count, 2);
    showChart("#latency-chart", series("median", "p99"), duration, 10_000);
    this.#showReasons(now);
  }

  #showReasons(now) {
    const earlier = this.#samples[0].reasons;
    const rows = Object.entries(now.reasons)
      .map(([reason, total]) => ({ reason, total, recent: total - (earlier[reason] ?? 0) }))
      .sort((a, b) => b.total - a.total);
    const columns = [
      ["Reason", (row) => row.reason, "code"],
      ["", (row) => bar(row.total / rows[0].total)],
      ["Last minute", (row) => count(row.recent), "number"],
      ["Total", (row) => count(row.total), "number"],
    ];
    showTable("#reasons", columns, rows, "Nothing has been refused.");
  }
}
