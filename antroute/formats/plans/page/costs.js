// What a plan's cost is counted in.
import { figure } from "./drawing.js";

const METRES = "metres";

export const kilometres = (metres) => `${figure(Math.round(metres / 100) / 10)} km`;

const hasNoPrices = (vehicle) =>
  (vehicle.cost_per_distance ?? 1) === 1 &&
  !vehicle.cost_per_duration &&
  !vehicle.fixed_cost &&
  !vehicle.overtime_cost;

/** A fleet without prices costs one for each metre, which is no amount of money. */
export const costUnit = (vehicles, metric, currency) =>
  metric && vehicles.length > 0 && vehicles.every(hasNoPrices) ? METRES : currency;

export const isDistance = (unit) => unit === METRES;

export function costText(cost, unit) {
  if (isDistance(unit)) return Math.abs(cost) < 1000 ? `${Math.round(cost)} m` : kilometres(cost);
  if (!unit) return figure(cost);
  if (/^[A-Z]{3}$/.test(unit)) return cost.toLocaleString("en", { style: "currency", currency: unit });
  return `${cost.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 })}\u00a0${unit}`;
}

export function costChangeText(change, unit) {
  if (Math.abs(change) < (isDistance(unit) ? 0.5 : 0.005)) return "same cost";
  return `cost ${change > 0 ? "+" : "−"}${costText(Math.abs(change), unit)}`;
}
