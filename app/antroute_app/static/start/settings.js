// The settings of a plan, and those for reading its files.
import { checklist, field, grid } from "../controls.js";
import { numberField, typedNumber } from "../typed.js";
import { preferences } from "../memory.js";
import { html, put } from "../page/drawing.js";
import { planDate, planName } from "./recent.js";

const POLICIES = {
  dispatch: {
    label: "Dispatch",
    asap: "Set off early",
    hold: "Wait for later orders",
    anticipate: "Allow for likely orders",
    compact: "Keep working days short",
  },
  tracking: {
    label: "Tracking",
    clock: "Assume by the clock",
    reports: "Only reports count",
  },
};

/** By their names in `POST /convert`. */
export const readingFields = () => ({
  roads: field("Roads", { hint: "car, if there is a road server" }),
  sheet: field("Sheet", { hint: "If several could hold the orders" }),
  decimal_mark: field("Decimal mark", { options: { "": "Automatic", ".": "Point: 1.5", ",": "Comma: 1,5" } }),
  encoding: field("Encoding", { hint: "If letters look wrong: cp1250" }),
  rounding: field("Rounding", {
    options: { "": "As the file has it", none: "None", nearest: "Nearest", down: "Down", up: "Up" },
  }),
});

/** The choices are the service's own. Left alone, one is as the file has it. */
function policyField(name, { enum: values, default: usual }) {
  const words = (value) => POLICIES[name][value] ?? value;
  const options = [
    ["", `Default: ${words(usual).toLowerCase()}`],
    ...values.map((value) => [value, `${value}: ${words(value).toLowerCase()}`]),
  ];
  const last = preferences.recall(`live ${name}`);
  return field(POLICIES[name].label, { options, value: values.includes(last) ? last : "" });
}

/** `schema` has the fields of a problem's `live`, as JSON Schema. */
export function planFields(schema) {
  const name = field("Plan name", { hint: "The file's, if empty", maxlength: 200 });
  const limit = numberField("Search time", { hint: "Seconds; automatic, if empty" });
  const policies = Object.keys(POLICIES)
    .filter((key) => schema[key])
    .map((key) => [key, policyField(key, schema[key])]);
  const earlier = html("div", { class: "whole" });
  let history = checklist("", []);
  const fields = grid(
    name,
    policies.map(([, each]) => each),
    earlier,
  );
  fields.classList.add("roomy");
  return {
    element: html("div", {}, html("h3", {}, "The plan"), fields),
    limit,
    byProblemField: { name, time_limit: limit, ...Object.fromEntries(policies) },
    offerHistory(jobs) {
      if (!schema.history_plans) return;
      const options = jobs
        .filter((job) => job.status === "succeeded")
        .map((job) => [job.id, [planName(job), html("small", {}, planDate(job))]]);
      history = checklist(
        "History: earlier days like this one, to learn the likely orders from",
        options,
        history.values(),
      );
      put(earlier, history.element);
    },
    applyTo(problem, usualName) {
      const seconds = typedNumber(limit);
      problem.name = name.value() || (problem.name ?? usualName.slice(0, 200));
      if (seconds !== undefined) problem.options = { ...problem.options, time_limit: seconds };
      const chosen = policies.map(([key, each]) => [key, each.value()]);
      for (const [key, value] of chosen) preferences.remember(`live ${key}`, value);
      const given = [...chosen, ["history_plans", history.values()]].filter(([, value]) => value.length);
      const learning = history.values().length && { dispatch: "anticipate" }; // no other policy has a use for history
      if (given.length) problem.live = { ...learning, ...problem.live, ...Object.fromEntries(given) };
    },
  };
}
