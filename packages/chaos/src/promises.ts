// Figures from the docs. They are stated here again, so that a change to the product's own shows as a violation.

/** GEPR tries a request again so often after a data alert. */
export const RETRIES = 10;

/** A unit that is silent for so long is taken out of service. */
export const GIVE_UP_SECONDS = 120;

/** After so many time-outs in a row, .MDNET gives a DATANET-30's lines up. */
export const TIME_OUTS = 3;
