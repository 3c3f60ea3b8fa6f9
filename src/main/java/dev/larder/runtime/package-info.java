/** Makes the plain building blocks (settings, clock, storage, threads) available for injection. */
package dev.larder.runtime;
