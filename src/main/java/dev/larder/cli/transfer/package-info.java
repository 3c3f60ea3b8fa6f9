/** The commands that move packages: import, follow, push, warm and jobs. */
package dev.larder.cli.transfer;
