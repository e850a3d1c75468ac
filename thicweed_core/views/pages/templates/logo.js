"use strict";

// A, C, G and T, each in a box of 100 by 100.
const LETTERS = [
  ["#109648", "M0 100 38 0H62L100 100H77L69 77H31L23 100ZM37 59H63L50 22Z"],
  ["#255c99", "M98 18C88 6 74 0 56 0 22 0 0 20 0 50S22 100 56 100C74 100 88 94 98 82L82 69C76 77 68 81 56 81 36 81 24 69 24 50S36 19 56 19C68 19 76 23 82 31Z"],
  ["#f2a918", "M96 16C86 5 72 0 55 0 22 0 0 20 0 50S22 100 55 100C73 100 88 95 100 86V45H54V62H78V76C72 80 64 81 55 81 36 81 24 69 24 50S36 19 55 19C66 19 74 22 81 29Z"],
  ["#d62839", "M0 0H100V19H62V100H38V19H0Z"],
];

function drawLogo(logo) {
  const heights = logo.dataset.heights.match(/../g).map((digits) => parseInt(digits, 16));
  let paths = "";
  for (let column = 0; 4 * column < heights.length; column++) {
    const stack = LETTERS.map((letter, base) => [heights[4 * column + base], ...letter]);
    let top = 200;
    for (const [height, colour, outline] of stack.sort((a, b) => a[0] - b[0])) {
      top -= height;
      const place = `matrix(.92 0 0 ${height / 100} ${100 * column + 4} ${top})`;
      if (height) paths += `<path fill="${colour}" transform="${place}" d="${outline}"/>`;
    }
  }
  const box = `0 0 ${25 * heights.length} 200`;
  logo.innerHTML = `<svg viewBox="${box}" preserveAspectRatio="none" fill-rule="evenodd">${paths}</svg>`;
  logo.title = logo.getAttribute("aria-label");
  delete logo.dataset.heights;
}
