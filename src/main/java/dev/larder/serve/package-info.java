/**
 * The read routes. Documents and tarballs are answered on the event loop, in front of the REST
 * resources, from bytes that are ready to send.
 */
package dev.larder.serve;
