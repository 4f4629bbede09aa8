// The admin API. The token is kept for as long as the tab is open.

const PATIENCE_MS = 5000;
const PAGE_ROWS = 1000;
const ACCEPTED = 202;
const NO_ANSWER = "The gateway does not answer";

class ApiError extends Error {
  /** The status is 0 if no answer came. */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (value) => sessionStorage.setItem("token", value),
  forget: () => sessionStorage.removeItem("token"),
};

/** A header carries bytes, one to a character. */
const asBytes = (text) => String.fromCharCode(...new TextEncoder().encode(text));

async function request(method, path, body) {
  let response, data;
  try {
    response = await fetch(path, {
      method,
      headers: { Authorization: `Bearer ${asBytes(token.get())}` },
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    data = await response.json();
  } catch {
    throw new ApiError(0, response ? "The gateway's answer cannot be read" : NO_ANSWER);
  }
  if (!response.ok) throw new ApiError(response.status, data?.error ?? response.statusText);
  const next = response.headers.get("Link")?.match(/<\/(.*?)>/)[1];
  return { data, next, isWaiting: response.status === ACCEPTED };
}

export const get = async (route) => (await request("GET", `v1/${route}`)).data;

/** Returns the answer as `data`, and whether the change `isWaiting` for a second person. */
export const change = (method, route, body) => request(method, `v1/${route}`, body);

/** Up to `most` rows, from as many pages as that takes, and whether there are more. */
export async function list(route, most, query = {}) {
  const rows = [];
  const limit = Math.min(most + 1, PAGE_ROWS);
  let path = `v1/${route}?${new URLSearchParams({ ...query, limit })}`;
  while (path && rows.length <= most) {
    const page = await request("GET", path);
    rows.push(...page.data);
    path = page.next;
  }
  return { rows: rows.slice(0, most), hasMore: rows.length > most };
}
