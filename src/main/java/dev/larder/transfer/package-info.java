/**
 * Moves packages between registries: import, follow and push, each as a job.
 *
 * <p>A tarball is never changed or replaced, and nothing is ever deleted. Every step can be
 * repeated, which is how a job resumes. A name becomes hosted in the transaction that adds its
 * first version, private unless the admin said otherwise. The entry points ({@link
 * dev.larder.transfer.Transfers}, {@link dev.larder.transfer.JobReports}) leave it to their callers
 * to check that an admin is asking.
 */
package dev.larder.transfer;
