// Limits that the docs state. They are copied here, not imported, so that a change in the product shows as a violation.

/** How many times GEPR retries a request after a data alert. */
export const GEPR_RETRIES = 10;

/** A unit that does not answer for this long is taken out of service. */
export const GIVE_UP_SECONDS = 120;

/** After this many time-outs in a row, .MDNET disconnects a DATANET-30's lines. */
export const MAX_TIME_OUTS = 3;
