/** Style sheets are imported only so that the bundler finds them. */
declare module '*.css';
