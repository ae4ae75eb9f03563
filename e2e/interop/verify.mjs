// Verifies the request on stdin with @hellocoop/httpsig, and prints the verdict.
// Usage: node verify.mjs VERSION
import { json } from "node:stream/consumers";

const { verify } = await import(`httpsig-${process.argv[2]}`);
const result = await verify(await json(process.stdin), { strictAAuth: true });
console.log(result.verified ? "verified" : result.error);
