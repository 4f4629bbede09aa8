// The service's status and the signed-in user, which several panels read.

import { get } from "./api.js";
import { Source } from "./source.js";

export const status = new Source(() => get("status"));
export const user = { name: null };
