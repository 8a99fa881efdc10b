// Measures the names of actions and the text of the automaton, and leaves in an output element those
// that overlap or are cut off.
{
  const SLACK = 1;
  const isShown = element => element.checkVisibility({ visibilityProperty: true });
  const shown = selector => [...document.querySelectorAll(selector)].filter(isShown);
  const text = element => element.lastChild.textContent;
  const labels = shown(".action b, .automaton text");
  const faults = [];
  labels.forEach((label, index) => {
    const box = label.getBoundingClientRect();
    const frame = (label.closest(".clip") ?? label.parentNode.querySelector("rect")).getBoundingClientRect();
    const excess = Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom);
    if (excess > SLACK) faults.push(`${text(label)} is cut off`);
    for (const other of labels.slice(0, index)) {
      const { left, right, top, bottom } = other.getBoundingClientRect();
      const overlap = Math.min(right - box.left, box.right - left, bottom - box.top, box.bottom - top);
      if (overlap > SLACK) faults.push(`${text(label)} covers ${text(other)}`);
    }
  });
  const seen = {
    faults,
    actions: shown("figure:first-child .action b").map(text),
    automatonLines: shown(".automaton text").length,
  };
  document.body.appendChild(document.createElement("output")).textContent = JSON.stringify(seen);
  console.log("the user is done");
}
