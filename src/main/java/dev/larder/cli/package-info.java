/**
 * The entry point. Commands live in one subpackage an area, and share {@code kit}.
 *
 * <p>Only the command that was asked for is set up, and only {@code serve} starts the framework.
 * The exit code is 0 when all went well, 1 when something failed, and 2 for a wrong call.
 */
package dev.larder.cli;
