// One order: where it stands, and what a dispatcher does about it.
import { field } from "../controls.js";
import { html, put } from "../page/drawing.js";
import { besideName, isOpen, standing } from "../page/reading.js";
import { actionBar, changeDialog, facts, linkTo, notesOf } from "./details.js";
import { reportOutcome } from "./reports.js";
import { refusal } from "./verdict.js";

const LOADS = { delivery: "Delivery", pickup: "Pickup", demand: "Demand" };
const WHEN = { customer: "Time", pickup: "Pickup", delivery: "Delivery" };

function terms(order, read) {
  if (!order) return [];
  const visits = order.location
    ? [["Window", "Set-up", order]]
    : [
        ["Pickup window", "Pickup set-up", order.pickup],
        ["Delivery window", "Delivery set-up", order.delivery],
      ];
  const loads = order.location
    ? Object.entries(LOADS).map(([kind, name]) => [name, order[kind]])
    : [["Load", order.quantity]];
  return [
    ...visits.map(([name, , visit]) => [name, read.windows(visit.time_windows)]),
    ...visits.map(([, name, visit]) => [name, visit.setup_duration && read.duration(visit.setup_duration)]),
    ["Service", order.service_duration && read.duration(order.service_duration)],
    ...Object.entries(order.service_duration_by_vehicle ?? {}).map(([entry, time]) => [
      `Service by ${entry}`,
      read.duration(time),
    ]),
    ["Longest ride", order.max_ride_time != null && read.duration(order.max_ride_time)],
    ["Rank", order.rank && String(order.rank)],
    ...loads.map(([name, load]) => [name, load && read.load(load)]),
    ["Needs", order.skills?.join(", ")],
  ];
}

function statusOf(left, stops) {
  if (left) return "unassigned";
  if (stops.length === 2 && stops[0].status === "done" && isOpen(stops[1])) return "on board";
  return stops.length ? standing(stops.at(-1)) : "not in this version";
}

/** Goods are unloaded or replaced at a depot, or handed over to another vehicle. */
function placeGoods(live, id) {
  const working = live.plan.routes.filter((route) => !route.out_of_service);
  const options = [
    ...live.outline.depots.map((depot) => [depot.id, `at the depot ${depot.id}`]),
    ...working.map(({ vehicle }) => [vehicle, `handed over to ${vehicle}`]),
  ];
  const place = field("They, or others in their place, are now", { options, whole: true });
  return changeDialog(live, {
    title: `The goods of ${live.read.name(id)}`,
    fields: [place],
    yes: "Plan it again",
    changeOf: () => ({ update_orders: [{ id, goods_at: place.input.value }] }),
    named: { goods_at: place },
  });
}

function actionsOn({ live, selection }, id, { route, stops, left, pinned }) {
  const owed = live.isOwed(id);
  const order = live.read.orders.get(id);
  const loaded = order?.location ? order.delivery && live.plan.now != null : stops[0]?.status === "done";
  const hasGoods = Boolean(loaded) || left?.reason === "stranded";
  const unreported = stops.filter((stop) => stop.status !== "cancelled" && !(stop.confirmed && stop.status === "done"));
  const reportable = unreported.find(isOpen) ?? unreported.at(-1);
  const report = (outcome, words) => ({
    key: outcome,
    label: reportable.type === "customer" ? words : `${WHEN[reportable.type]} ${outcome}`,
    click: () => reportOutcome(live, route, reportable, outcome),
  });
  const underWay = stops.some((stop) => stop.status !== "planned")
    ? "Its vehicle has set off for it, so that drive stays in the route. "
    : "";
  return [
    ...(reportable ? [report("served", "Served"), report("failed", "Failed")] : []),
    left?.reason === "failed" && { key: "resend", label: "Try again", change: { update_orders: [{ id }] } },
    owed &&
      hasGoods && {
        key: "goods",
        label: left?.reason === "stranded" ? "Send again" : "Hand over",
        click: () => placeGoods(live, id),
      },
    owed && { key: "move", label: "Move", click: () => selection.choose({ order: id, move: {} }) },
    owed && { key: "edit", label: "Edit", click: () => selection.choose({ order: id, draft: {} }) },
    owed &&
      route && {
        key: "pin",
        label: pinned ? "Unpin" : "Pin to its vehicle",
        change: { [pinned ? "unpin" : "pin"]: [id] },
      },
    owed && {
      key: "cancel",
      label: "Cancel order",
      change: { cancel: [id] },
      question: `Cancel ${live.read.name(id)}?`,
      warning: `${underWay}Goods that are on board ride back to the depot.`,
    },
  ];
}

export function orderView(desk, id) {
  const { live, selection } = desk;
  const [top, actions] = [html("div"), actionBar(live)];
  function update() {
    const { read } = live;
    const { route, stops = [] } = live.places.get(id) ?? {};
    const left = live.plan.unassigned.find((order) => order.id === id);
    const [status, name] = [statusOf(left, stops), read.name(id)];
    const pinned = live.editable && live.outline.pinned.includes(id);
    const when = (stop) => [
      WHEN[stop.type],
      read.time(stop.start) + (stop.lateness > 0 ? `, ${read.duration(stop.lateness)} late` : ""),
    ];
    put(
      top,
      html(
        "h2",
        {},
        name,
        html("span", { class: left ? "tag alert" : `tag ${status}` }, status),
        pinned && html("span", { class: "tag" }, "pinned"),
      ),
      left && refusal(left.reason.replaceAll("_", " "), left.detail),
      facts([
        ["Order", name !== id && id],
        ["Vehicle", route && linkTo(selection, { vehicle: route.vehicle })],
        ...stops.map(when),
        ...terms(read.orders.get(id), read),
        ...notesOf(besideName(read.metadata.get(id), name)),
      ]),
    );
    actions.offer(...actionsOn(desk, id, { route, stops, left, pinned }));
  }
  return { element: html("div", { class: "detail" }, top, actions.element), update };
}
