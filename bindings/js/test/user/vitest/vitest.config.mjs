import wat from "wgc-wat/vite";

export default { plugins: [wat()], test: { include: ["plugin.mjs"] } };
