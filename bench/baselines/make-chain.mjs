// node make-chain.mjs STATES DEGREE > chain.tra: a seeded random irreducible, aperiodic DTMC.
const [states, degree] = process.argv.slice(2).map(Number);
let seed = 12345;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;

const lines = [`${states} ${states * degree}`];
for (let from = 0; from < states; from++) {
  const targets = new Set([from, (from + 1) % states]);
  while (targets.size < degree) targets.add(Math.floor(random() * states));
  const row = [...targets].sort((a, b) => a - b).map((to) => [to, 0.05 + random()]);
  const total = row.reduce((sum, [, weight]) => sum + weight, 0);
  lines.push(row.map(([to, weight]) => `${from} ${to} ${weight / total}`).join('\n'));
}
console.log(lines.join('\n'));
