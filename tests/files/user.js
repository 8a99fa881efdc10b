// Hovers, drags and clicks in the first chart, and leaves what it saw in an output element.
{
  const chart = document.querySelector(".chart");
  const area = chart.querySelector(".clip");
  const view = () => chart.dataset.view.split(" ").map(Number);
  const line = () => chart.querySelector("path.test").getAttribute("d");
  const click = text => [...chart.querySelectorAll("button")].find(b => b.textContent === text).click();
  const pointer = (type, fraction) => {
    const { left, top, width } = area.getBoundingClientRect();
    area.dispatchEvent(new PointerEvent(type, { clientX: left + fraction * width, clientY: top + 9, bubbles: true }));
  };
  const seen = { whole: view(), name: chart.querySelector(".plot h4").textContent, images: document.images.length };
  const before = line();

  pointer("pointermove", 0.15);
  seen.readout = chart.querySelector(".readout").textContent.split("\n").map(text => Number(text.split(" ").pop()));
  pointer("pointerdown", 0.25);
  pointer("pointermove", 0.5);
  pointer("pointerup", 0.5);
  seen.dragged = view();
  seen.redrawn = line() !== before;
  click("Zoom to violation");
  seen.closeUp = view();
  for (let step = 0; step < 40; step++) click("+");
  click("Reset");
  seen.reset = view();
  seen.overflows = document.documentElement.scrollWidth > innerWidth;

  document.body.appendChild(document.createElement("output")).textContent = JSON.stringify(seen);
  console.log("the user is done");
}
