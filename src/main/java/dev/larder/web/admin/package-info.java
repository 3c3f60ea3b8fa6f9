/** The pages for admins. Every method starts with {@code CurrentVisit.admin}. */
package dev.larder.web.admin;
