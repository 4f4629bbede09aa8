// Rates and percentiles, from the change in the gateway's counters between polls.

import { POINTS, showChart } from "./chart.js";
import { bar, find } from "./dom.js";
import { count, duration } from "./format.js";
import { Panel } from "./panel.js";
import { status } from "./status.js";
import { Table } from "./table.js";

const LATENCY_WINDOW_MS = 10_000;
const LONGEST_GAP_MS = 5000; // a chart has no place for time that is missed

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
  const reasons = Object.create(null);
  for (const [reason, times] of members.flatMap((member) => Object.entries(member.rejected))) {
    reasons[reason] = (reasons[reason] ?? 0) + times;
  }
  return {
    time: performance.now(),
    pid: status.pid,
    accepted: sum(members.map((member) => member.accepted)),
    refused: sum(Object.values(reasons)),
    reasons,
    latencies: status.latency_counts,
  };
}

class Traffic {
  #samples = [];

  add(status) {
    const now = sampleOf(status);
    const last = this.#samples.at(-1);
    const fell = (key) => now[key] < last[key];
    const follows = last && now.pid === last.pid && now.time - last.time < LONGEST_GAP_MS;
    if (
      !follows ||
      fell("accepted") ||
      fell("refused") ||
      sum(now.latencies) < sum(last.latencies)
    ) {
      this.#samples = [now];
      return;
    }
    const rate = (key) => (1000 * (now[key] - last[key])) / (now.time - last.time);
    const from = this.#samples.find(({ time }) => now.time - time <= LATENCY_WINDOW_MS) ?? last;
    const counts = now.latencies.map((total, at) => total - from.latencies[at]);
    const bounds = status.latency_bounds_ns;
    const [median, p99] = [0.5, 0.99].map((share) => percentile(share, bounds, counts));
    const figures = { acceptedRate: rate("accepted"), refusedRate: rate("refused"), median, p99 };
    this.#samples = [...this.#samples, { ...now, ...figures }].slice(-POINTS);
  }

  #series(...keys) {
    return keys.map((key) => this.#samples.map((sample) => sample[key] ?? null));
  }

  showRates() {
    const now = this.#samples.at(-1);
    find("#accepted-rate").textContent = count(now.acceptedRate);
    find("#refused-rate").textContent = count(now.refusedRate);
    showChart("#rate-chart", this.#series("acceptedRate", "refusedRate"), count, 2);
  }

  showLatency() {
    const now = this.#samples.at(-1);
    find("#median").textContent = duration(now.median);
    find("#p99").textContent = duration(now.p99);
    showChart("#latency-chart", this.#series("median", "p99"), duration, 10_000);
  }

  reasons() {
    const earlier = this.#samples[0].reasons;
    const totals = Object.entries(this.#samples.at(-1).reasons).sort((a, b) => b[1] - a[1]);
    return totals.map(([reason, total]) => {
      return { reason, total, share: total / totals[0][1], recent: total - (earlier[reason] ?? 0) };
    });
  }
}

const traffic = new Traffic();

status.feeds(
  new Panel("#rates", (now) => {
    traffic.add(now);
    traffic.showRates();
  }),
  new Panel("#latency", () => traffic.showLatency()),
  new Table("#reasons", {
    select: () => ({ rows: traffic.reasons() }),
    key: (row) => row.reason,
    columns: [
      ["Reason", (row) => row.reason, "title code"],
      ["Share", (row) => bar(row.share), "gauge"],
      ["Last minute", (row) => count(row.recent), "number"],
      ["Total", (row) => count(row.total), "number"],
    ],
    empty: "Nothing has been refused.",
  }),
);
