// Serves the playground at the port that is given, or else at 8000 if that is free.

import { serve } from "./server";

const given = process.argv[2];
const { url } = await (given ? serve(Number(given)) : serve(8000).catch(() => serve(0)));
console.log(`The playground is at ${url}`);
