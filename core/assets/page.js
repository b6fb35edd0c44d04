// Draws each figure of a page, and gives it a readout and buttons that save it.
"use strict";

function save(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// An apostrophe keeps a spreadsheet from running a name as a formula.
function csvCell(value) {
  if (typeof value !== "string") return Number.isFinite(value) ? value : "";
  return `"${(/^[=+\-@]/.test(value) ? "'" : "") + value.replaceAll('"', '""')}"`;
}

const asText = (svg) => new XMLSerializer().serializeToString(svg);

const EXPORTS = {
  svg: async ({ svg }) => new Blob([asText(svg)], { type: "image/svg+xml" }),
  png: async ({ svg }) => {
    const image = Object.assign(new Image(), { src: "data:image/svg+xml," + encodeURIComponent(asText(svg)) });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: 3 * image.width, height: 3 * image.height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return new Promise((resolve) => canvas.toBlob(resolve));
  },
  csv: async ({ rows }) => new Blob([rows().map((row) => row.map(csvCell).join(",") + "\n").join("")], { type: "text/csv" }),
};

const readout = Object.assign(document.body.appendChild(document.createElement("div")), { id: "readout", hidden: true });

for (const figure of document.querySelectorAll("figure")) {
  const plot = JSON.parse(figure.firstElementChild.textContent);
  const drawn = (plot.type === "map" ? mapFigure : lineFigure)(figure, plot);
  const buttons = figure.appendChild(document.createElement("nav"));
  for (const [format, encode] of Object.entries(EXPORTS)) {
    const button = buttons.appendChild(document.createElement("button"));
    button.textContent = format.toUpperCase();
    button.onclick = async () => save(await encode(drawn), `${plot.title.replace(/[^\w.]+/g, "-")}.${format}`);
  }
  drawn.svg.onpointermove = (event) => {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(drawn.svg.getScreenCTM().inverse());
    readout.textContent = drawn.read(point.x, point.y);
    readout.hidden = !readout.textContent;
    readout.style.left = `${Math.min(event.clientX + 14, innerWidth - readout.offsetWidth - 20)}px`;
    readout.style.top = `${event.clientY + 14}px`;
  };
  drawn.svg.onpointerleave = () => { readout.hidden = true; };
}
