/** Download counts. They are kept in memory, and written in batches. */
package dev.larder.stats;
